import type { TransferListItem } from "node:worker_threads";
import { readRecord } from "../../services/ingest/formats/record.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { inBatches } from "../../shared/in-batches.js";
import type { FeatureSettings } from "../../shared/settings.js";
import {
  type Accepted,
  addOutcome,
  type Batch,
  type Convert,
  emptyBatch,
  type PackedBatch,
} from "./batch.js";
import type { Input, Records } from "./input.js";

/** What a reader makes of each paper and retraction. */
export interface Conversion<Setup, Item, Sent = Item[]> {
  prepare(setup: Setup): Convert<Item>;
  /** Gives the settings, if all that is used of a paper is its `toRecord` under them, without texts. */
  onlyFeatures?(setup: Setup): FeatureSettings | undefined;
  /** A file of the package that calls `serveConversion`. Without it, no threads are used. */
  script?: string;
  /** See `ChunkWork`. */
  helpsAfterMs?: number;
  /** For a setup that reaches threads in another form. */
  share?(setup: Setup): Setup;
  /** For items that come back from threads in another form. */
  packing?: {
    pack(items: Item[]): Sent;
    unpack(sent: Sent): Item[];
    transfer?(sent: Sent): TransferListItem[];
  };
}

const AS_THEY_ARE: Conversion<undefined, Accepted> = { prepare: () => (record) => record };

/** The input's papers and retractions. */
export function readRecords(input: Input): AsyncGenerator<Batch<Accepted>> {
  return readAs(input, AS_THEY_ARE, undefined);
}

/** The input as items, in order. Files are converted on as many threads as `input.jobs` says. */
export async function* readAs<Setup, Item, Sent>(
  input: Input,
  { prepare, onlyFeatures, script, helpsAfterMs, share, packing }: Conversion<Setup, Item, Sent>,
  setup: Setup,
): AsyncGenerator<Batch<Item>> {
  const { read } = input;
  const convert = prepare(setup);
  if (input.records) return yield* readObjects(input.records, read, convert);
  // The readers of files are a third of all that labelling one title would otherwise load.
  const [{ mapChunks }, { batchParser }] = await Promise.all([
    import("./input.js"),
    import("./parse-batch.js"),
  ]);
  yield* mapChunks(input, {
    here: batchParser(read, convert, onlyFeatures?.(setup)),
    script,
    helpsAfterMs,
    setup: () => ({ read, setup: share ? share(setup) : setup }),
    unpack:
      packing && ((batch: PackedBatch<Sent>) => ({ ...batch, items: packing.unpack(batch.items) })),
  });
}

/** A program's own records. A record's `line` is its place among them, from 1. */
async function* readObjects<Item>(records: Records, read: ReadOptions, convert: Convert<Item>) {
  // Each is read as it arrives, since its owner may change or reuse the object afterwards.
  async function* outcomes() {
    for await (const record of records) yield readRecord(record, read);
  }
  let line = 0;
  for await (const group of inBatches(outcomes())) {
    const batch = emptyBatch<Item>({ source: "papers", inputBytes: 0, endsSource: false });
    for (const outcome of group) addOutcome(batch, convert, read, outcome, ++line, () => "");
    yield batch;
  }
}
