import { Featurizer } from "../../../services/ingest/features/featurizer.js";
import type { Chunk } from "../../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../../services/ingest/input/options.js";
import { MAX_RECORD_BYTES, sizeOf } from "../../../shared/kafka/client/wire/batch-layout.js";
import type { Output } from "../../../shared/kafka/client/writer.js";
import type { Deployment } from "../../../shared/kafka/deployment/deployment.js";
import { featureOutputs } from "../../../shared/kafka/deployment/feature-records.js";
import type { FeatureSettings } from "../../../shared/settings.js";
import { TOO_LARGE } from "../../kafka/publisher.js";
import type { Accepted, Batch } from "../../reading/batch.js";
import { toRecord, withTaxonomy } from "../../reading/features.js";
import { type Input, mapChunks } from "../../reading/input.js";
import { batchParser } from "../../reading/parse-batch.js";

/** A chunk's Kafka records in two arrays, which cross between threads far faster than objects. */
export interface PackedOutputs {
  /** The papers and retractions among them. */
  accepted: number;
  /** Three numbers a record: its partition, its key's length, and its value's or -1 for none. */
  layout: Int32Array;
  bytes: Uint8Array;
}

interface LaneSetup {
  read: ReadOptions;
  settings: FeatureSettings;
  lane: { topic: string; partitions: number };
}

/** The input as records of `features.backfill`. Each batch has one item. */
export function readLaneRecords(
  input: Input,
  { settings, topics, partitions }: Deployment,
): AsyncGenerator<Batch<PackedOutputs>> {
  const read = withTaxonomy(input.read, settings);
  const lane = { topic: topics.featuresBackfill, partitions: partitions.featuresBackfill };
  const setup: LaneSetup = { read, settings, lane };
  const script = "dist/pipeline/backfill/kafka/lane-records-thread.js";
  return mapChunks({ ...input, read }, { here: laneWork(setup), script, setup: () => setup });
}

export function laneWork({ read, settings, lane }: LaneSetup) {
  const featurizer = new Featurizer(settings);
  let now = 0;
  function toOutputs(accepted: Accepted, line: number) {
    const record = toRecord(accepted, featurizer);
    return { id: record.id, line, outputs: featureOutputs(record, lane, now) };
  }
  const toBatch = batchParser(read, toOutputs, settings);
  return (chunk: Chunk): Batch<PackedOutputs> => {
    now = Date.now();
    const batch = toBatch(chunk);
    const fitting: Output[][] = [];
    for (const { id, line, outputs } of batch.items) {
      if (sizeOf(outputs.at(-1)!) <= MAX_RECORD_BYTES) {
        fitting.push(outputs);
        continue;
      }
      const record = JSON.stringify({ id });
      batch.rejects.push({ source: batch.source, line, reason: TOO_LARGE, record });
    }
    return { ...batch, items: [pack(fitting.flat(), fitting.length)] };
  };
}

function pack(outputs: Output[], accepted: number): PackedOutputs {
  const layout = new Int32Array(3 * outputs.length);
  const parts: Uint8Array[] = [];
  for (const [i, { partition, key, value }] of outputs.entries()) {
    layout.set([partition!, key!.length, value?.length ?? -1], 3 * i);
    parts.push(key!);
    if (value) parts.push(value);
  }
  return { accepted, layout, bytes: Buffer.concat(parts) };
}

export function unpack({ layout, bytes }: PackedOutputs, topic: string): Output[] {
  const outputs: Output[] = [];
  let at = 0;
  const take = (length: number) => {
    at += length;
    return bytes.subarray(at - length, at);
  };
  for (let i = 0; i < layout.length; i += 3) {
    const key = take(layout[i + 1]!);
    const value = layout[i + 2]! < 0 ? null : take(layout[i + 2]!);
    outputs.push({ topic, partition: layout[i]!, key, value });
  }
  return outputs;
}
