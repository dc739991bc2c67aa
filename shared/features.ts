import { PapersortError } from "./errors.js";
import { murmur3Text } from "./murmur.js";
import type { OtherId } from "./paper.js";
import { writeText } from "./text/utf8.js";

/**
 * A kind's place in this list is its number in stored data, so kinds are only ever appended. A new
 * one needs a new recipe, since papers stored before it have none of its features.
 */
export const KINDS = [
  "keyword",
  "author",
  "pair",
  "venue",
  "abstract",
  "bigram",
  "stem",
  "venue-word",
  "dimension",
] as const;

export type Kind = (typeof KINDS)[number];

export function kindNumber(kind: Kind): number {
  return KINDS.indexOf(kind);
}

/** A number for each kind, in the order of `KINDS`. */
export function perKind(values: Partial<Record<Kind, number>>, otherwise = 0): number[] {
  return KINDS.map((kind) => values[kind] ?? otherwise);
}

/** The Paper Classifier's weights, as published. */
export const ARTICLE_WEIGHTS = { keyword: 0.3, author: 0.2, pair: 0.2, venue: 0.5 } as const;

/**
 * A paper's distinct feature hashes, grouped by kind, behind their own index:
 *
 *     | start of kind 0 | start of kind 1 | … | end of the last kind | hashes … |
 *
 * The hashes of kind k lie from `features[k]` up to `features[k + 1]`.
 */
export type Features = Uint32Array;

/** Where the hashes begin. */
export const FEATURES_START = KINDS.length + 1;

export interface PaperFeatures {
  type: "paper";
  id: string;
  /** Best first; empty for an unlabelled paper. */
  labels: string[];
  title: string;
  features: Features;
  /** For evidence: what each hash was made from, at the hash's index. */
  texts?: string[];
  otherId?: OtherId;
}

/** What ingest hands to the other services. */
export type FeatureRecord = PaperFeatures | { type: "retraction"; id: string };

/** A learned paper, as the blend's sample holds it. */
export interface Example {
  /** `ledgerKey` of its id in hex, so keys compare as the ledger orders them. */
  key: string;
  labels: string[];
  features: Features;
}

/** The id's hash and then the id: papers in this order are a fair sample from any prefix. */
export function ledgerKey(id: string, prefix?: number): Buffer {
  const start = prefix === undefined ? 0 : 1;
  const key = Buffer.allocUnsafe(start + 4 + Buffer.byteLength(id));
  key[0] = prefix ?? 0;
  key.writeUInt32BE(murmur3Text(id), start);
  writeText(id, key, start + 4);
  return key;
}

/** The little-endian bytes of the features, without a copy. */
export function featuresToBytes(features: Features): Uint8Array {
  return new Uint8Array(features.buffer, features.byteOffset, features.byteLength);
}

/**
 * Reads features that were stored with this release's kinds or with fewer. Gives undefined if the
 * bytes are not laid out as features, and refuses those of a later release by name.
 */
export function featuresFromBytes(
  bytes: Uint8Array,
  allocate = (length: number): Features => new Uint32Array(length),
): Features | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const stored = allocate(bytes.length / 4);
  featuresToBytes(stored).set(bytes);
  const kinds = stored[0]! - 1;
  if (stored[kinds] !== stored.length) return undefined;
  for (let kind = 0; kind < kinds; kind++) {
    if (stored[kind]! > stored[kind + 1]!) return undefined;
  }
  if (kinds === KINDS.length) return stored;
  if (kinds < KINDS.length) return joinKinds(KINDS.map((_, kind) => hashesOf(stored, kind)));
  throw new PapersortError(
    "version",
    `A stored paper has ${kinds} kinds of feature, and this papersort knows ${KINDS.length}; upgrade papersort.`,
  );
}

const BLOCK_LENGTH = 8192;

/** Gives room for features in shared blocks, since a buffer for each paper costs more than hashing its words. */
export function featureBlocks(): (length: number) => Features {
  let block = new ArrayBuffer(0);
  let used = 0;
  return (length) => {
    if (used + 4 * length > block.byteLength) {
      block = new ArrayBuffer(4 * Math.max(length, BLOCK_LENGTH));
      used = 0;
    }
    used += 4 * length;
    return new Uint32Array(block, used - 4 * length, length);
  };
}

/** One kind's hashes, without a copy. */
export function hashesOf(features: Features, kind: number): Uint32Array {
  const isListed = kind + 1 < features[0]!;
  return isListed ? features.subarray(features[kind], features[kind + 1]) : new Uint32Array(0);
}

/** Lays out features from the hashes of each kind. */
export function joinKinds(kinds: readonly ArrayLike<number>[]): Features {
  let at = kinds.length + 1;
  const features = new Uint32Array(kinds.reduce((sum, hashes) => sum + hashes.length, at));
  for (const [kind, hashes] of kinds.entries()) {
    features[kind] = at;
    features.set(hashes, at);
    at += hashes.length;
  }
  features[kinds.length] = at;
  return features;
}
