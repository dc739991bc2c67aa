import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeDelta } from "../../services/trainer/delta.js";
import { FEATURES_START, KINDS } from "../../shared/features.js";
import { encodeCounts } from "../../shared/model/counts/base.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { Labels, MAX_LABELS } from "../../shared/model/counts/labels.js";
import { KEY_BITS, KEY_MASK, PART_BITS } from "../../shared/model/counts/layout.js";
import { Row } from "../../shared/model/counts/row.js";
import { TablePart } from "../../shared/model/counts/table-part.js";
import { featuresOf, samplePapers } from "../support/papers.js";

function deltaOf(papers, sign: 1 | -1 = 1) {
  return encodeDelta(
    papers.map((paper) => ({ labels: paper.labels, features: featuresOf(paper).features, sign })),
  );
}

function countsOf(segments) {
  const counts = new Counts();
  for (const segment of segments) counts.apply(segment);
  return counts;
}

function withFeatures({ label, kind, hashes, sign }) {
  const starts = KINDS.map((_, k) => FEATURES_START + (k > kind ? hashes.length : 0));
  const features = Uint32Array.of(...starts, FEATURES_START + hashes.length, ...hashes);
  return { labels: [label].flat(), features, sign };
}

function slowSum(changes) {
  const sums = {};
  for (const { label, kind, hashes, sign } of changes) {
    for (const hash of hashes) {
      const cell = `${kind} ${hash} ${label}`;
      sums[cell] = (sums[cell] ?? 0) + sign;
      if (sums[cell] === 0) delete sums[cell];
    }
  }
  return sums;
}

function sortedKeys({ memory: { slots } }) {
  return [...slots.filter((_, i) => i % 2 === 0 && slots[i + 1] !== 0).sort()];
}

function cellsOf(counts) {
  const cells = {};
  const names = Object.fromEntries([..."abcdefg"].map((key) => [counts.labels.idOf(key), key]));
  const row = new Row(7);
  for (const [index, part] of counts.parts.entries()) {
    for (const key of sortedKeys(part)) {
      expect(part.read(key, row)).toBe(true);
      const feature = `${index >> PART_BITS} ${((index << KEY_BITS) | key) >>> 0}`;
      for (let i = 0; i < row.length; i++) {
        cells[`${feature} ${names[row.labels[i]]}`] = row.counts[i];
      }
    }
  }
  return cells;
}

test("a table part agrees with a map of maps", () => {
  // Keys crowd both ends, so that probes collide and wrap around.
  const key = fc.oneof(
    fc.nat(8),
    fc.nat(8).map((n) => KEY_MASK - n),
  );
  const label = fc.constantFrom(0, 1, 2, 3, 4, 5000);
  const amount = fc.constantFrom(1, 1, -1, 2 ** 20, "all");
  const steps = fc.array(fc.tuple(key, label, amount), { maxLength: 300, size: "max" });
  const property = fc.property(steps, (steps) => {
    const part = new TablePart();
    const oracle = new Map();
    for (const [key, label, step] of steps) {
      const cells = oracle.get(key) ?? {};
      const amount = step === "all" ? -(cells[label] ?? 1) : step;
      part.reserve(1);
      part.add(key, label, amount);
      cells[label] = (cells[label] ?? 0) + amount;
      if (cells[label] === 0) delete cells[label];
      if (Object.keys(cells).length > 0) oracle.set(key, cells);
      else oracle.delete(key);
    }
    expect(sortedKeys(part)).toEqual([...oracle.keys()].sort((a, b) => a - b));
    const row = new Row(6);
    for (const [key, cells] of oracle) {
      expect(part.read(key, row)).toBe(true);
      const read = Array.from({ length: row.length }, (_, i) => [row.labels[i], row.counts[i]]);
      expect(Object.fromEntries(read)).toEqual(cells);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test("a delta holds the sum of its changes, and several apply together as one by one", () => {
  // Hashes crowd the ends of a part and of the range, and differ in any one of their bytes.
  const hash = fc
    .tuple(fc.constantFrom(0, 2 ** 26 - 4, 2 ** 31, 2 ** 32 - 2 ** 20), fc.nat(3), fc.nat(2))
    .map(([start, step, byte]) => start + (step << (8 * byte)));
  const change = fc.record({
    label: fc.constantFrom("a", "b", "c"),
    kind: fc.nat(KINDS.length - 1),
    hashes: fc.uniqueArray(hash, { maxLength: 20 }),
    sign: fc.constantFrom(1, 1, -1),
  });
  const batches = fc.array(fc.array(change, { maxLength: 200, size: "max" }), { maxLength: 3 });
  const property = fc.property(batches, (batches) => {
    const segments = batches.map((changes) => encodeDelta(changes.map(withFeatures)));
    const counts = new Counts();
    counts.applyAll(segments);
    expect(cellsOf(counts)).toEqual(slowSum(batches.flat()));
    const oneByOne = countsOf(segments);
    expect(cellsOf(oneByOne)).toEqual(cellsOf(counts));
    expect(oneByOne.digest).toBe(counts.digest);
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test("rows that were laid out from a base go on to grow, widen, narrow and vanish", () => {
  const change = fc.record({
    label: fc.constantFrom(..."abcdefg"),
    kind: fc.constant(0),
    hashes: fc.uniqueArray(fc.nat(12), { maxLength: 6 }),
    sign: fc.constantFrom(1, 1, -1),
  });
  const batches = fc.array(fc.array(change, { maxLength: 12 }), { maxLength: 12, size: "max" });
  const property = fc.property(batches, (batches) => {
    const counts = countsOf(batches.map((changes) => encodeDelta(changes.map(withFeatures))));
    expect(cellsOf(counts)).toEqual(slowSum(batches.flat()));
  });
  fc.assert(property, { seed: 4, numRuns: 150 });
});

test("long rows take many cells at once as they would one by one", () => {
  const label = fc.oneof(fc.nat(40), fc.constant(5000));
  const amount = fc.constantFrom(1, 1, -1, 2 ** 20);
  const row = fc.uniqueArray(fc.tuple(label, amount), {
    selector: ([label]) => label,
    maxLength: 40,
    size: "max",
  });
  const rounds = fc.array(fc.tuple(row, row), { maxLength: 8, size: "max" });
  const rowOf = (part, key) => {
    const read = new Row(5001);
    if (!part.read(key, read)) return undefined;
    return Object.fromEntries(
      Array.from({ length: read.length }, (_, i) => [read.labels[i], read.counts[i]]),
    );
  };
  const property = fc.property(rounds, (rounds) => {
    const [merged, oneByOne] = [new TablePart(), new TablePart()];
    const undone = rounds.map((rows) => rows.map((row) => row.map(([label, n]) => [label, -n])));
    for (const rows of [...rounds, ...undone]) {
      const cells = rows.flatMap((row, key) => row.map((cell) => [key, ...cell]));
      for (const part of [merged, oneByOne]) part.reserve(2);
      merged.addCells(Int32Array.from(cells.flat()), 0, 3 * cells.length, 5001);
      for (const cell of cells) oneByOne.add(...cell);
      for (const key of [0, 1]) expect(rowOf(merged, key)).toEqual(rowOf(oneByOne, key));
    }
    expect(merged.size).toBe(0);
  });
  fc.assert(property, { seed: 7, numRuns: 60 });
});

test("a paper of several labels counts once in a row's total, also after a base", () => {
  const paper = (label) => withFeatures({ label, kind: 0, hashes: [7], sign: 1 });
  const counts = countsOf([encodeDelta([paper(["a", "b", "c"]), paper(["a"])])]);
  const row = new Row(4);
  for (const held of [counts, countsOf(encodeCounts(counts, { leastTotal: 2 }))]) {
    expect(held.papers).toBe(2);
    expect(held.labels.list().map(({ key, papers }) => key + papers)).toEqual(["a2", "b1", "c1"]);
    held.read(0, 7, row);
    expect([row.total, ...row.counts.slice(0, row.length).sort()]).toEqual([2, 1, 1, 2]);
  }
  expect(countsOf(encodeCounts(counts, { leastTotal: 3 })).features).toBe(0);
});

test("past the limit, a model keeps its largest labels and says how many it leaves out", () => {
  const labels = new Labels();
  for (let i = MAX_LABELS + 1; i >= 0; i--) labels.add(`l${i}`, i === 99_999 ? 2 : 1);
  const kept = new Set(labels.list().map(({ key }) => key));
  expect([kept.size, labels.pastLimit]).toEqual([MAX_LABELS, 2]);
  // Of those with one paper, these two come last by name.
  expect(["l99997", "l99998", "l99999"].map((key) => kept.has(key))).toEqual([false, false, true]);
});

test("a base, in one segment or many, adds up to the counts that it was made from", () => {
  const counts = countsOf([deltaOf(samplePapers)]);
  const pieces = [...encodeCounts(counts, { segmentBytes: 1000 })];
  expect(pieces.length).toBeGreaterThan(5);
  const copy = countsOf(pieces.reverse());
  expect(copy.digest).toBe(counts.digest);
  expect([...encodeCounts(copy)]).toEqual([...encodeCounts(counts)]);
});

test("counts too large for a slot, and labels past those that fit in one, survive a base", () => {
  const paper = (label) => withFeatures({ label, kind: 0, hashes: [7], sign: 1 });
  const rare = (i) => withFeatures({ label: `l${i}`, kind: 1, hashes: [i], sign: 1 });
  const counts = countsOf([encodeDelta(Array.from({ length: 2100 }, (_, i) => rare(i)))]);
  counts.applyAll(Array(1100).fill(encodeDelta(Array(1000).fill(paper("big")))));
  const copy = countsOf(encodeCounts(counts));
  const row = new Row(2101);
  for (const held of [counts, copy]) {
    expect([held.read(0, 7, row), row.total]).toEqual([true, 1_100_000]);
    expect(held.mass(held.labels.idOf("big"), 0)).toBe(1_100_000);
    for (let i = 0; i < 2100; i++) {
      expect([held.read(1, i, row), row.labels[0]]).toEqual([true, held.labels.idOf(`l${i}`)]);
    }
  }
});

test("sharing frees the arrays that it has copied, also the second time", async () => {
  for (let round = 0; round < 2; round++) {
    const counts = countsOf([deltaOf(samplePapers)]);
    const { slots } = counts.parts[0].memory;
    counts.share();
    expect(slots.length).toBe(0);
    await setImmediate();
  }
});

test("taking a segment away leaves nothing", () => {
  const counts = countsOf([deltaOf(samplePapers)]);
  counts.apply(deltaOf(samplePapers.slice(0, 50)), -1);
  counts.apply(deltaOf(samplePapers.slice(50), -1));
  expect([counts.papers, counts.features, counts.labels.list()]).toEqual([0, 0, []]);
  expect(counts.digest).toBe("0000000000000000");
});

test("the digest tells apart who has which feature", () => {
  const digestOf = (first, second) =>
    countsOf([
      deltaOf([
        { title: first, labels: ["A"] },
        { title: second, labels: ["B"] },
      ]),
    ]).digest;
  expect(digestOf("quark", "gene")).not.toBe(digestOf("gene", "quark"));
});

test("a segment with any byte changed is refused before it changes anything", () => {
  const segment = deltaOf(samplePapers.slice(0, 1));
  const counts = new Counts();
  for (let i = 0; i < segment.length; i++) {
    const damaged = Buffer.from(segment);
    damaged[i] ^= 0x10;
    expect(() => counts.apply(damaged)).toThrow(/damaged|format version/);
  }
  expect([counts.papers, counts.features]).toEqual([0, 0]);
});
