import {
  type FeatureRecord,
  type Features,
  featureBlocks,
  featuresFromBytes,
  featuresToBytes,
} from "../../features.js";
import { checkVersion, FORMAT_VERSIONS } from "../../formats.js";
import type { Log } from "../../log.js";
import { partitionOf } from "../client/partitioner.js";
import type { Batch } from "../client/reader.js";
import type { Output } from "../client/writer.js";

/**
 * A record of `features` or `features.backfill`. Numbers are little-endian.
 *
 *     key    | "l" for a labelled paper or a retraction, "u" for an unlabelled paper | id |
 *     value  | "PSf" | version: u8 | published at, in ms: u48 | text length: u32 |
 *            | text: JSON [id, title, labels], or [id] for a retraction | features |
 *
 * Compaction keeps a key's last record. With two keys a paper, an unlabelled record never removes
 * the labelled one that the counts rest on.
 */
const MAGIC = 0x665350;
const VERSION = FORMAT_VERSIONS.featureRecord;
const AT = { version: 3, publishedAt: 4, textLength: 10, text: 14 };

export interface ReceivedFeatures {
  record: FeatureRecord;
  offset: number;
  /** When the paper reached `papers`, in milliseconds since 1970. */
  publishedAt: number;
}

/** What to write for one record, on the partition of its id. */
export function featureOutputs(
  record: FeatureRecord,
  lane: { topic: string; partitions: number },
  publishedAt: number,
): Output[] {
  const isUnlabelled = record.type === "paper" && record.labels.length === 0;
  const key = Buffer.from(`${isUnlabelled ? "u" : "l"}${record.id}`);
  const { topic } = lane;
  const partition = partitionOf(key.subarray(1), lane.partitions);
  const output = { topic, partition, key, value: encodeFeatures(record, publishedAt) };
  if (record.type === "paper") return [output];
  // The retraction itself stays for good. This tombstone only clears the paper's other key.
  return [{ topic, partition, key: Buffer.from(`u${record.id}`), value: null }, output];
}

/** The papers and retractions of a batch. A record that papersort did not write is logged and passed over. */
export function readFeatureRecords(batch: Batch, log: Log): ReceivedFeatures[] {
  const received: ReceivedFeatures[] = [];
  const allocate = featureBlocks();
  for (const { value, offset } of batch.records) {
    if (value === null) continue;
    const record = decodeFeatures(value, batch.topic, allocate);
    if (record) received.push({ record, offset, publishedAt: value.readUIntLE(AT.publishedAt, 6) });
    else
      log.error({ topic: batch.topic, offset }, "Passed over a record that ingest did not write.");
  }
  return received;
}

export function encodeFeatures(record: FeatureRecord, publishedAt: number): Buffer {
  const isPaper = record.type === "paper";
  const text = JSON.stringify(isPaper ? [record.id, record.title, record.labels] : [record.id]);
  const featuresAt = AT.text + Buffer.byteLength(text);
  const bytes = Buffer.allocUnsafe(featuresAt + (isPaper ? record.features.byteLength : 0));
  bytes.writeUIntLE(MAGIC, 0, 3);
  bytes[AT.version] = VERSION;
  // Producers choose their own timestamps.
  bytes.writeUIntLE(Math.min(Math.max(0, publishedAt), 2 ** 48 - 1), AT.publishedAt, 6);
  bytes.writeUInt32LE(featuresAt - AT.text, AT.textLength);
  bytes.write(text, AT.text);
  if (isPaper) bytes.set(featuresToBytes(record.features), featuresAt);
  return bytes;
}

function decodeFeatures(
  bytes: Buffer,
  topic: string,
  allocate: (length: number) => Features,
): FeatureRecord | undefined {
  if (bytes.length < AT.text || bytes.readUIntLE(0, 3) !== MAGIC) return undefined;
  checkVersion(`A record of ${topic}`, bytes[AT.version], VERSION);
  const featuresAt = AT.text + bytes.readUInt32LE(AT.textLength);
  const [id, title, labels]: [string, string?, string[]?] = JSON.parse(
    bytes.toString("utf8", AT.text, featuresAt),
  );
  if (title === undefined || labels === undefined) return { type: "retraction", id };
  const features = featuresFromBytes(bytes.subarray(featuresAt), allocate);
  return features && { type: "paper", id, labels, title, features };
}
