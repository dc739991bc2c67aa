import { expect, test } from "vitest";
import {
  decodeSampleChanges,
  encodeSampleChanges,
} from "../../../services/trainer/kafka/sample-changes.js";
import { SampleShare } from "../../../services/trainer/kafka/sample-share.js";
import { Trainer } from "../../../services/trainer/trainer.js";
import { seededRandom } from "../../../shared/random.js";
import { featuresOf } from "../../support/papers.js";
import { scratchFolder } from "../../support/scratch.js";

const SIZE = 8;

test("the published changes add up to the ledger's first papers", async () => {
  const random = seededRandom(1);
  const below = (limit: number) => Math.floor(random() * limit);
  const trainer = await Trainer.open(scratchFolder());
  const share = new SampleShare(trainer, SIZE);
  const replica = new Map();

  for (let round = 0; round < 200; round++) {
    const records = Array.from({ length: below(5) }, () => {
      const id = `p${below(30)}`;
      if (random() < 0.25) return { type: "retraction", id };
      return featuresOf({ id, title: `word${below(99)}`, labels: [` label ${below(3)}`] });
    });
    await trainer.commit(records);
    for (const record of records) share.note(record);

    const changes = (await share.takeChanges()) ?? { removed: [], added: [] };
    const { removed, added } = decodeSampleChanges(encodeSampleChanges(changes));
    expect(added.length).toBeLessThanOrEqual(records.length);
    for (const key of removed) replica.delete(key);
    for (const example of added) replica.set(example.key, example);
    expect(replica).toEqual(new Map((await trainer.sample(SIZE)).map((it) => [it.key, it])));
  }
  await trainer.close();
});
