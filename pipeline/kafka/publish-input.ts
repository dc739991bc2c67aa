import type { Accepted, BatchReport } from "../reading/batch.js";
import { withTaxonomy } from "../reading/features.js";
import type { Input } from "../reading/input.js";
import { readAs } from "../reading/reader.js";
import { briefly, type Client } from "./patience.js";
import { Publisher, TOO_LARGE } from "./publisher.js";
import { requireDeployment } from "./status.js";

/** Publishes the input. `done` hears of each chunk once the brokers have it. */
export async function publishInput(
  publisher: Publisher,
  input: Input,
  done: (report: BatchReport, published: number) => void,
): Promise<void> {
  const read = withTaxonomy(input.read, publisher.settings);
  const convert = (record: Accepted, line: number) => ({
    output: publisher.prepare(record),
    id: record.type === "paper" ? record.paper.id : record.id,
    line,
  });
  let sending: Promise<void> = Promise.resolve();
  try {
    for await (const batch of readAs({ ...input, read }, { prepare: () => convert }, undefined)) {
      for (const { output, id, line } of batch.items) {
        if (output) continue;
        const record = JSON.stringify({ id });
        batch.rejects.push({ source: batch.source, line, reason: TOO_LARGE, record });
      }
      const outputs = batch.items.flatMap(({ output }) => output ?? []);
      // The next chunk is read while this one travels.
      await sending;
      sending = publisher.send(outputs).then(() => done(batch, outputs.length));
      sending.catch(() => undefined);
    }
  } finally {
    await sending;
  }
}

/** It refuses a prefix without topics, where a retraction would be lost on a typing error. */
export async function publishRetractions(client: Client, ids: readonly string[]): Promise<void> {
  await briefly(client, requireDeployment);
  const publisher = await Publisher.open(client);
  const outputs = ids.flatMap((id) => publisher.prepare({ type: "retraction", id }) ?? []);
  await publisher.send(outputs).finally(() => publisher.close());
}
