import { type Features, featuresFromBytes, featuresToBytes } from "../../shared/features.js";
import { writeText } from "../../shared/text/utf8.js";

/** Where a record came from. Live records always win over replayed history. */
export type Lane = "live" | "backfill";

export interface LearnedPaper {
  labels: string[];
  /** Only to notice that a replacement is a different paper. */
  titleHash: number;
  features: Features;
}

/** What was last learned under an id. Without `paper`, it marks a live retraction. */
export interface LedgerEntry {
  lane: Lane;
  paper?: LearnedPaper;
}

/**
 * Little-endian, under the state's format version. A retraction marker is the first byte alone.
 *
 *     | lane: u8 | title hash: u32 | label length: u32 | label: UTF-8 | features: u32 … |
 *
 * From version 2 on, the lane's top bit may be set. The label is then a JSON list of several.
 */
const LANES: Lane[] = ["live", "backfill"];
const SEVERAL = 0x80;
const TITLE_AT = 1;
const LENGTH_AT = 5;
const LABEL_AT = 9;

export function encodeEntry({ lane, paper }: LedgerEntry): Buffer {
  if (!paper) return Buffer.of(LANES.indexOf(lane));
  const hasSeveral = paper.labels.length > 1;
  const label = hasSeveral ? JSON.stringify(paper.labels) : paper.labels[0]!;
  const labelLength = Buffer.byteLength(label);
  const bytes = Buffer.allocUnsafe(LABEL_AT + labelLength + paper.features.byteLength);
  bytes[0] = LANES.indexOf(lane) | (hasSeveral ? SEVERAL : 0);
  bytes.writeUInt32LE(paper.titleHash, TITLE_AT);
  bytes.writeUInt32LE(labelLength, LENGTH_AT);
  writeText(label, bytes, LABEL_AT);
  bytes.set(featuresToBytes(paper.features), LABEL_AT + labelLength);
  return bytes;
}

/** Gives undefined if the bytes are no entry. */
export function decodeEntry(
  bytes: Buffer,
  allocate?: (length: number) => Features,
): LedgerEntry | undefined {
  const lane = LANES[bytes[0]! & ~SEVERAL];
  if (!lane) return undefined;
  if (bytes.length === 1) return { lane };
  if (bytes.length < LABEL_AT) return undefined;
  const featuresAt = LABEL_AT + bytes.readUInt32LE(LENGTH_AT);
  const features = featuresFromBytes(bytes.subarray(featuresAt), allocate);
  if (!features) return undefined;
  const label = bytes.toString("utf8", LABEL_AT, featuresAt);
  const labels: string[] = bytes[0]! & SEVERAL ? JSON.parse(label) : [label];
  return { lane, paper: { labels, titleHash: bytes.readUInt32LE(TITLE_AT), features } };
}
