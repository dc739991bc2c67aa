import { expect, test } from "vitest";
import { committedOffset, stableOffset } from "../../shared/kafka/client/offsets.js";
import { commitOffsetsInTransaction } from "../../shared/kafka/client/wire/commits.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { createTopics } from "./other-clients.js";

describeWithKafka("the offset to resume from", () => {
  test("waits for a transaction that is still changing it", async () => {
    const deployment = await newDeployment();
    await createTopics(deployment);
    const name = `${deployment.prefix}.test`;
    const place = { topic: deployment.topics.papers, partition: 1 };
    await deployment.ask(async (link) => {
      expect(await stableOffset(link, name, place)).toBeUndefined();
      const ask = (call) => link.askCoordinator("transaction", name, call);
      const request = { transactionalId: name, transactionTimeout: 60_000, groupId: name };
      const producer = { ...request, ...(await ask((broker) => broker.initProducerId(request))) };
      const cursor = { offset: 2 ** 40, epoch: 7 };
      await ask((broker) => broker.addOffsetsToTxn(producer));
      await link.askCoordinator("group", name, (broker) =>
        commitOffsetsInTransaction(broker, producer, name, [{ ...place, ...cursor }]),
      );

      // A connection answers in order, so the first attempt falls inside the transaction.
      const stable = stableOffset(link, name, place);
      expect(await committedOffset(link, name, place)).toBeUndefined();
      await ask((broker) => broker.endTxn({ ...producer, transactionResult: true }));
      expect(await stable).toEqual(cursor);
    });
  });
});
