import { describe, expect, test } from "vitest";
import { decodeSampleChanges } from "../../../services/trainer/kafka/sample-changes.js";
import { joinKinds } from "../../../shared/features.js";
import { MAX_RECORD_BYTES } from "../../../shared/kafka/client/wire/batch-layout.js";
import {
  encodeFeatures,
  featureOutputs,
  readFeatureRecords,
} from "../../../shared/kafka/deployment/feature-records.js";
import { CUTS, stretchesBetween } from "../../../shared/kafka/deployment/model/manifest.js";
import { toPieces } from "../../../shared/kafka/deployment/model/pieces.js";
import { warningsTo } from "../../../shared/log.js";

// These bytes are in users' topics. Add new ones for a new version, and never change them.
const PAPER =
  "UFNmAQBo5c+LARkAAABbIlcxIiwiVGjDqW9yaWUiLFsiQXJ0Il1dCgAAAAsAAAAMAAAADAAAAAwAAAAMAAAADAAAAAwAAAAMAAAADAAAAAcAAAD+////";
const RETRACTION = "UFNmAQBo5c+LAQYAAABbIlcxIl0=";
const PIECE = "UFNwYwEAVzLMmx4AAAB7ImtpbmQiOiJjb3VudHMiLCJtb3JlIjpmYWxzZX1hYmM=";
const SAMPLE =
  "UFNzbQEAObjCtiwAAAB7InJlbW92ZWQiOlsiMGEiXSwiYWRkZWQiOltbIjBiIiwiQXJ0Iiw0OF1dfQoAAAALAAAADAAAAAwAAAAMAAAADAAAAAwAAAAMAAAADAAAAAwAAAAHAAAA/v///w==";
const CUT = `{"format":1,"note":{"partition":0,"source":"s","positions":{"live":5,"backfill":0},
  "digest":"00000000000000aa","start":{"chain":"b","pieces":0,"offset":9},
  "baseEnd":{"chain":"b","pieces":2,"offset":11},"end":{"chain":"b","pieces":3,"offset":12},
  "follows":{"chain":"a","pieces":9,"offset":9}}}`;

const features = Uint32Array.of(10, 11, 12, 12, 12, 12, 12, 12, 12, 12, 7, 0xfffffffe);
const paper = { type: "paper", id: "W1", title: "Théorie", labels: ["Art"], features };
const bytesOf = (base64: string) => Buffer.from(base64, "base64");

function read(values: (Buffer | null)[], warn?: (message: string) => void) {
  const records = values.map((value, offset) => ({ value, offset }));
  return readFeatureRecords({ topic: "p.features", records }, warningsTo(warn));
}

const cutsIn = (text: string) =>
  CUTS.among([{ key: Buffer.from("cut/0"), value: Buffer.from(text) }]);

describe("released bytes stay readable", () => {
  test("features", () => {
    const publishedAt = 1_700_000_000_000;
    expect(read([bytesOf(PAPER), null, bytesOf(RETRACTION)])).toEqual([
      { record: paper, offset: 0, publishedAt },
      { record: { type: "retraction", id: "W1" }, offset: 2, publishedAt },
    ]);
  });

  test("pieces of the model, and changes to the sample", () => {
    expect(toPieces({ kind: "counts", bytes: Buffer.from("abc") })).toEqual([bytesOf(PIECE)]);
    expect(decodeSampleChanges(bytesOf(SAMPLE))).toEqual({
      removed: ["0a"],
      added: [{ key: "0b", labels: ["Art"], features }],
    });
  });

  test("a cut, and the way to it from earlier ones", () => {
    const [cut] = cutsIn(CUT);
    const from = (chain: string, pieces: number) =>
      stretchesBetween({ end: { chain, pieces } }, cut)?.map(
        ({ from, to }) => `${to.chain} ${from.pieces}-${to.pieces}`,
      );
    expect(from("b", 2)).toEqual(["b 2-3"]);
    // The base, pieces 0 and 1, is skipped.
    expect(from("a", 7)).toEqual(["a 7-9", "b 2-3"]);
    expect(from("a", 10)).toBeUndefined();
    expect(from("older", 1)).toBeUndefined();
  });
});

test("unknown versions are refused by name, and a stranger's record is passed over", () => {
  const future = bytesOf(PAPER);
  future[3] = 9;
  expect(() => read([future])).toThrow("A record of p.features has format version 9");
  expect(() => cutsIn('{"format":2}')).toThrow("cut/0 has format version 2");

  const warnings: string[] = [];
  expect(read([Buffer.from('{"title": "The wrong topic"}')], (it) => warnings.push(it))).toEqual(
    [],
  );
  expect(warnings).toHaveLength(1);
});

test("compaction keeps a labelled record beside an unlabelled one, and a retraction clears both", () => {
  const keysOf = (record) =>
    featureOutputs(record, { topic: "t", partitions: 12 }, 0).map(
      ({ partition, key, value }) => `${partition} ${key}${value ? "" : " cleared"}`,
    );
  expect(keysOf(paper)).toEqual(["8 lW1"]);
  expect(keysOf({ ...paper, labels: [] })).toEqual(["8 uW1"]);
  expect(keysOf({ type: "retraction", id: "W1" })).toEqual(["8 uW1 cleared", "8 lW1"]);
});

test("a segment of any size is split into pieces that fit a record", () => {
  const pieces = toPieces({ kind: "counts", bytes: Buffer.alloc(3 * MAX_RECORD_BYTES) });
  expect(pieces.map((piece) => piece.includes('"more":true'))).toEqual([true, true, true, false]);
  for (const piece of pieces) expect(piece.length).toBeLessThan(MAX_RECORD_BYTES - 100);
});

test("features with fewer kinds are read, and a record with more stops its reader", () => {
  const stored = (...kinds) => encodeFeatures({ ...paper, features: joinKinds(kinds) }, 0);
  expect(read([stored([7], [0xfffffffe])])[0].record).toEqual(paper);
  expect(() => read([stored(...Array(10).fill([7]))])).toThrow("has 10 kinds of feature");
});
