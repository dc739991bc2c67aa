import { KINDS } from "../../dist/shared/features.js";
import { withLink } from "../../dist/shared/kafka/client/link.js";
import { offsetOf, partitionsOf } from "../../dist/shared/kafka/client/offsets.js";
import { PartitionReader } from "../../dist/shared/kafka/client/reader.js";
import { readFeatureRecords } from "../../dist/shared/kafka/deployment/feature-records.js";
import { topicNames } from "../../dist/shared/kafka/deployment/topics.js";
import { warningsTo } from "../../dist/shared/log.js";

export const MOST_COUNT = 10;
/** One hash in this many is counted. Hashes are even, so that is a fair sample of the features. */
const SAMPLED = 32;
/** As `layout.ts` and `addSegments` have it: a slot, and a row for a feature of several labels. */
const bytesOf = (labels) => 8 / 0.65 + (labels > 1 ? 4 + 4 * labels : 0);

/** A feature's papers and its set of labels, in one number: the generator has 19 labels. */
const LABEL_SETS = 2 ** 19;

/**
 * The model's size after an eighth, a quarter, half and all of the papers on the backfill lane.
 * Each has, by kind and then by count, the features of at least so many papers and their bytes.
 */
export function measureGrowth(kafka, papers) {
  const marks = [8, 4, 2, 1].map((share) => Math.floor(papers / share));
  const tables = KINDS.map(() => new Map());
  const labelBits = new Map();
  const sizes = [];
  let seen = 0;

  function add({ labels: [label], features }) {
    if (!labelBits.has(label)) labelBits.set(label, 1 << labelBits.size);
    const bit = labelBits.get(label);
    for (let kind = 0; kind < KINDS.length; kind++) {
      for (let at = features[kind]; at < features[kind + 1]; at++) {
        if (features[at] % SAMPLED !== 0) continue;
        const key = features[at] / SAMPLED;
        const held = tables[kind].get(key) ?? 0;
        tables[kind].set(key, held + LABEL_SETS + (bit & ~(held % LABEL_SETS)));
      }
    }
    if (!marks.includes(++seen)) return;
    const kinds = KINDS.flatMap((name, i) => (tables[i].size ? [[name, sizeOf(tables[i])]] : []));
    sizes.push({ papers: seen, kinds: Object.fromEntries(kinds) });
  }

  return withLink(kafka, undefined, async (link) => {
    const log = warningsTo();
    for (const place of await partitionsOf(link, topicNames(kafka.prefix).featuresBackfill)) {
      const end = await offsetOf(link, place, "end");
      const reader = new PartitionReader(link, place);
      for (let next = 0; next < end; ) {
        const batch = await reader.read();
        for (const { record } of readFeatureRecords(batch, log)) add(record);
        next = batch.next;
      }
    }
    return sizes;
  });
}

function sizeOf(table) {
  const atLeast = Array.from({ length: MOST_COUNT + 1 }, () => ({ features: 0, bytes: 0 }));
  for (const held of table.values()) {
    let labels = 0;
    for (let set = held % LABEL_SETS; set > 0; set &= set - 1) labels++;
    for (let count = Math.min(MOST_COUNT, Math.floor(held / LABEL_SETS)); count > 0; count--) {
      atLeast[count].features += SAMPLED;
      atLeast[count].bytes += SAMPLED * bytesOf(labels);
    }
  }
  return atLeast;
}
