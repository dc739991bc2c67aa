import { post, upload } from "../server/api.js";
import type { FileContent } from "../server/shapes.js";

const BATCH_RECORDS = 500;
/** Well within the server's limit on a body, at three bytes a character. */
const BATCH_CHARACTERS = 1_000_000;

/** Sends a file's records down the pipeline, and keeps no file. */
export async function sendToPipeline(
  file: File,
  read: Record<string, string>,
  onProgress: (sent: number, total: number) => void,
): Promise<void> {
  const { records, otherIds }: FileContent = await (await upload("v1/read", file, read)).json();
  let sent = 0;
  for (const batch of batches(records.map((each) => ({ ...each, otherId: otherIds[each.id!] })))) {
    await post("v1/papers", batch);
    sent += batch.length;
    onProgress(sent, records.length);
  }
}

/** Cuts records into lists that each fit in a request. */
function* batches(records: readonly object[]): Generator<object[]> {
  let batch: object[] = [];
  let characters = 0;
  for (const record of records) {
    const size = JSON.stringify(record).length;
    const isFull = batch.length === BATCH_RECORDS || characters + size > BATCH_CHARACTERS;
    if (isFull && batch.length > 0) {
      yield batch;
      batch = [];
      characters = 0;
    }
    batch.push(record);
    characters += size;
  }
  if (batch.length > 0) yield batch;
}
