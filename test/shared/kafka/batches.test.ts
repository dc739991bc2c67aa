import { createRequire } from "node:module";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { partitionOf } from "../../../shared/kafka/client/partitioner.js";
import { AT, FLAGS, MAX_RECORD_BYTES } from "../../../shared/kafka/client/wire/batch-layout.js";
import { crc32c } from "../../../shared/kafka/client/wire/crc32c.js";
import { readBatches } from "../../../shared/kafka/client/wire/read-batches.js";
import { encodeBatch, splitIntoBatches } from "../../../shared/kafka/client/wire/write-batches.js";

// kafkajs's slow versions are the oracles.
const kafkajs = (path: string) => createRequire(import.meta.url)(`kafkajs/src/${path}`);
const SEEDED = { seed: 1, numRuns: 200 };

const bytes = fc.uint8Array({ maxLength: 300, size: "max" }).map((array) => Buffer.from(array));
const records = fc.array(
  fc.record({ key: fc.option(bytes), value: fc.option(bytes) }, { noNullPrototype: true }),
  {
    minLength: 1,
    maxLength: 80,
    size: "max",
  },
);

/** A batch as a broker stores it. */
function stored(offset: number, producer: number, batchRecords, patch?: (batch: Buffer) => void) {
  const identity = { transactionalId: "t", producerId: String(producer), producerEpoch: 0 };
  const batch = encodeBatch(batchRecords, identity, 0);
  batch.writeBigInt64BE(BigInt(offset), AT.baseOffset);
  patch?.(batch);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

const data = (offset: number, producer: number, ...values: string[]) =>
  stored(
    offset,
    producer,
    values.map((value) => ({ key: Buffer.alloc(4), value: Buffer.from(value) })),
  );

const marker = (offset: number, producer: number, outcome: "abort" | "commit") =>
  stored(
    offset,
    producer,
    [{ key: Buffer.of(0, 0, 0, Number(outcome === "commit")), value: null }],
    (batch) => batch.writeInt16BE(FLAGS.transactional | FLAGS.control, AT.attributes),
  );

async function read(batches: Buffer[], from = 0, aborted: [number, number][] = []) {
  const transactions = aborted.map(([id, firstOffset]) => ({
    producerId: String(id),
    firstOffset,
  }));
  const { records, ...rest } = await readBatches(Buffer.concat(batches), from, transactions);
  return { values: records.map(({ value }) => String(value)), ...rest };
}

describe("against kafkajs", () => {
  test("the checksum of a long batch is the same", () => {
    const long = Buffer.from(Array.from({ length: 50_001 }, (_, i) => (i * i) % 251));
    for (const length of [16_383, 16_384, 16_385, 50_000]) {
      const part = long.subarray(1, 1 + length);
      expect(crc32c(part)).toBe(kafkajs("protocol/recordBatch/crc32C")(part));
    }
  });

  test("checksums and partitions are the same", () => {
    const partitioner = kafkajs("producer/partitioners").DefaultPartitioner();
    const partitionMetadata = Array.from({ length: 7 }, (_, partitionId) => ({
      partitionId,
      leader: 0,
    }));
    const law = fc.property(bytes, (key) => {
      expect(crc32c(key)).toBe(kafkajs("protocol/recordBatch/crc32C")(key));
      expect(partitionOf(key, 7)).toBe(
        partitioner({ topic: "t", partitionMetadata, message: { key } }),
      );
    });
    fc.assert(law, SEEDED);
  });

  test("both read what was written", async () => {
    const Decoder = kafkajs("protocol/decoder");
    const law = fc.asyncProperty(records, async (written) => {
      const batch = stored(2 ** 40, 1, written);
      const theirs = await kafkajs("protocol/recordBatch/v0/decoder")(new Decoder(batch));
      const expected = theirs.records.map(({ key, value, offset, timestamp }) => ({
        ...{ key, value },
        ...{ offset: Number(offset), timestamp: Number(timestamp) },
      }));
      expect(expected.map(({ key, value }) => ({ key, value }))).toEqual(written);
      expect((await readBatches(batch, 2 ** 40, [])).records).toEqual(expected);
    });
    await fc.assert(law, { ...SEEDED, numRuns: 10 });
  });
});

describe("reading committed records", () => {
  test("aborted transactions are left out in whatever order they are listed", async () => {
    const log = [
      ...[data(0, 1, "outer"), data(1, 2, "inner"), data(2, 3, "kept"), marker(3, 2, "abort")],
      ...[marker(4, 1, "abort"), data(5, 1, "kept too"), marker(6, 1, "commit")],
    ];
    expect(
      await read(log, 0, [
        [2, 1],
        [1, 0],
      ]),
    ).toEqual({ values: ["kept", "kept too"], next: 7, compacted: 0 });
  });

  test("a transaction that began before the fetch is still left out", async () => {
    const log = [data(10, 1, "aborted", "aborted"), marker(12, 1, "abort"), data(13, 1, "kept")];
    expect((await read(log, 11, [[1, 3]])).values).toEqual(["kept"]);
  });

  test("it starts inside a batch, and stops before one that is cut short", async () => {
    const log = [data(0, 1, "a", "b"), data(2, 1, "c").subarray(0, -1)];
    expect(await read(log, 1)).toEqual({ values: ["b"], next: 2, compacted: 0 });
  });

  test("it moves exactly past a batch that compaction has emptied, and counts the gaps", async () => {
    const emptied = stored(3, 1, [], (batch) => batch.writeInt32BE(4, AT.lastOffsetDelta));
    expect(await read([emptied], 1)).toEqual({ values: [], next: 8, compacted: 7 });
  });

  test("a flipped byte and an older format are refused", async () => {
    const [flipped, old] = [data(5, 1, "a"), data(5, 1, "a")];
    flipped[flipped.length - 2] ^= 1;
    old[AT.magic] = 1;
    await expect(read([flipped])).rejects.toThrow("offset 5 fails its checksum");
    await expect(read([old])).rejects.toThrow("record format 1");
  });
});

test("no batch passes the brokers' limit, and the order is kept", () => {
  const sizes = [10, MAX_RECORD_BYTES, 10, ...Array(50_000).fill(20), 600_000, 600_000];
  const all = sizes.map((size) => ({ key: null, value: Buffer.alloc(size) }));
  const batches = splitIntoBatches(all);
  expect(batches.flat().every((record, i) => record === all[i])).toBe(true);
  expect(batches.flat()).toHaveLength(all.length);
  for (const batch of batches) expect(stored(0, 1, batch).length).toBeLessThan(2 ** 20);
});
