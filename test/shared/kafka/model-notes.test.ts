import { expect, test } from "vitest";
import { MAX_RECORD_BYTES, sizeOf } from "../../../shared/kafka/client/wire/batch-layout.js";
import { NoteKind } from "../../../shared/kafka/deployment/control.js";
import { attach, describeAttachment } from "../../../shared/kafka/deployment/model/attachments.js";
import { MANIFESTS, SETUPS } from "../../../shared/kafka/deployment/model/manifest.js";
import { ModelNotes } from "../../../shared/kafka/deployment/model/model-notes.js";

/** The records of one transaction of the assembler. */
function publish(bytes: Buffer, replaced?) {
  const weights = describeAttachment("weights", bytes);
  const manifest = MANIFESTS.output("p", "latest", { source: "s", weights });
  return { weights, manifest, records: [...attach("p", weights, bytes, replaced), manifest] };
}

const weightsOf = ({ manifest, attachments }) => attachments.read(manifest.weights);
const read = (records) => new ModelNotes("s").take(records);

function compacted(records) {
  const isLast = (record) => records.findLast(({ key }) => key.equals(record.key)) === record;
  return records.filter((record) => record.value && isLast(record));
}

const [large, small] = [Buffer.alloc(2_000_000, "large"), Buffer.from("small")];
const first = publish(large);
const second = publish(small, first.weights);

test("each manifest gets its own weights, also when part of the next ones has been read", () => {
  expect(first.records.every((record) => sizeOf(record) < MAX_RECORD_BYTES)).toBe(true);
  const all = read([...first.records, first.manifest, ...second.records]).map(weightsOf);
  expect(all.map((bytes) => bytes.equals(large))).toEqual([true, true, false]);
  expect(all[2]).toEqual(small);
  const [midway] = read([...first.records, second.records[0]]);
  expect(weightsOf(midway).equals(large)).toBe(true);
});

test("compaction leaves the latest weights whole, and nothing of the earlier ones", () => {
  const left = compacted([...first.records, ...second.records, { ...second.manifest }]);
  expect(left).toHaveLength(2);
  expect(read(left).map(weightsOf)).toEqual([small]);
});

test("a piece that is missing, damaged or another's is a fault, and a newer one stops the reader", () => {
  const withPiece = (value) =>
    read(first.records.with(0, { ...first.records[0], value })).map(weightsOf);
  const changedAt = (at: number) => Buffer.from(first.records[0].value).fill(9, at, at + 1);
  for (const value of [null, changedAt(100), second.records[0].value]) {
    expect(() => withPiece(value)).toThrow("weights on the control topic cannot be read");
  }
  expect(() => withPiece(changedAt(4))).toThrow("attachment/weights/0 has format version 9");
});

test("a reader of format 1 stops at a manifest, and at a deployment's labels or starting model", () => {
  const released = new NoteKind("manifest", { format: 1 });
  for (const record of [first.manifest, SETUPS.output("p", "setup", {})]) {
    expect(() => released.among([record])).toThrow("has format version 2");
  }
});

// These bytes are in users' topics. Add new ones for a new version, and never change them.
test("a manifest of format 2 and its attachment stay readable", () => {
  const weights = '{"name":"weights","hash":"ungWv48Bz-pBQUDeXa4iI7","pieces":1}';
  const manifest = `{"format":2,"note":{"source":"s","weights":${weights}}}`;
  const records = [
    {
      key: Buffer.from("attachment/weights/0"),
      value: Buffer.from("UFNhdAEAZw3NFQIAAAB7fWFiYw==", "base64"),
    },
    { key: Buffer.from("manifest/latest"), value: Buffer.from(manifest) },
  ];
  expect(read(records).map(weightsOf).map(String)).toEqual(["abc"]);
});
