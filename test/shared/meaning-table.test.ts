import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Featurizer } from "../../services/ingest/features/featurizer.js";
import { KINDS, kindNumber } from "../../shared/features.js";
import {
  DIMENSIONS,
  encodeMeaningTable,
  hashesOfWord,
  MeaningTable,
  MOST_WORDS,
  meaningTable,
  readMeaningTable,
} from "../../shared/model/meaning/table.js";
import { seededRandom } from "../../shared/random.js";
import { DEFAULT_SETTINGS } from "../../shared/settings.js";
import { dataFile, describeWithData } from "../support/data.js";

const WORD_KINDS = ["keyword", "abstract", "venue-word"].map(kindNumber);
const [KEYWORD] = WORD_KINDS;

/** The hashes that ingest gives a text in each kind that holds words. */
function featureHashes(text) {
  const paper = { id: "1", title: text, abstract: text, venue: text };
  const { features } = new Featurizer(DEFAULT_SETTINGS).extract(paper);
  return WORD_KINDS.map((kind) => [...features.subarray(features[kind], features[kind + 1])]);
}

function vectorOf(table, word) {
  const bytes = table.vectors.subarray(word * DIMENSIONS, (word + 1) * DIMENSIONS);
  return Array.from(bytes, (byte) => byte * table.scales[word]);
}

function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

describe("a meaning table", () => {
  const words = ["graph", "schrodinger", "физика", "量子", "2d"];
  const random = seededRandom(1);
  const vectors = new Float32Array(words.length * DIMENSIONS).map(() => random() - 0.5);
  const bytes = encodeMeaningTable(words, vectors);
  const table = new MeaningTable(bytes, "It");

  it("finds words by the hashes that ingest gives them, in each kind", () => {
    featureHashes("Graph, Schrödinger: ФИЗИКА 量子 2D").forEach((hashes, place) => {
      const kind = WORD_KINDS[place];
      expect(hashes.map((hash) => table.wordOf(kind, hash))).toEqual([0, 1, 2, 3, 4]);
      expect(hashes.map((hash) => table.wordOf(kind, hash | 0))).toEqual([0, 1, 2, 3, 4]);
      expect(words.map((_, word) => table.hashOf(word, kind))).toEqual(hashes);
    });
  });

  it("finds nothing under another kind, or a hash that differs in one bit", () => {
    const hash = table.hashOf(0, KEYWORD);
    for (const kind of KINDS.keys()) {
      expect(table.wordOf(kind, hash)).toBe(kind === KEYWORD ? 0 : -1);
    }
    for (let bit = 0; bit < 32; bit++) expect(table.wordOf(KEYWORD, hash ^ (1 << bit))).toBe(-1);
  });

  it("keeps each value to within half a step", () => {
    for (const word of words.keys()) {
      vectorOf(table, word).forEach((value, i) => {
        expect(Math.abs(value - vectors[word * DIMENSIONS + i])).toBeLessThan(0.5 / 127 / 2);
      });
    }
  });

  it("is refused when any byte has changed, or it is cut short", () => {
    const place = fc.oneof(fc.nat(64), fc.nat(bytes.length - 1));
    const check = (at, isCut) => {
      const damaged = Buffer.from(bytes.subarray(0, isCut ? at : undefined));
      if (!isCut) damaged[at] ^= 1;
      const error = errorOf(() => new MeaningTable(damaged, "It"));
      expect(error.code).toBe(!isCut && (at === 4 || at === 5) ? "version" : "damaged");
      expect(error.message).toMatch(/^It .*; reinstall papersort\.$/);
    };
    fc.assert(fc.property(place, fc.boolean(), check), { seed: 1, examples: [[4, false]] });
  });

  it("says what to do when it is missing, or of a later version", () => {
    expect(errorOf(() => readMeaningTable("/no/such.table"))).toMatchObject({
      code: "damaged",
      message: "The meaning table /no/such.table is missing; reinstall papersort.",
    });
    expect(errorOf(() => meaningTable(2))).toMatchObject({
      code: "version",
      message: expect.stringMatching(/Version 2 .* reinstall papersort/),
    });
  });
});

describe("the shipped table", () => {
  const rowOf = (word) => meaningTable().wordOf(KEYWORD, hashesOfWord(word)[0]);

  function cosine(...pair) {
    const [a, b] = pair.map((word) => vectorOf(meaningTable(), rowOf(word)));
    return a.reduce((dot, value, i) => dot + value * b[i], 0) / Math.hypot(...a) / Math.hypot(...b);
  }

  it("never changes, since stored weights rest on it", () => {
    const digest = createHash("sha256").update(readFileSync("models/meaning-1.table"));
    expect(digest.digest("hex")).toBe(
      "80155bdf1f47dc673c29ddc4eb8451e5550643e406a37069f39aeaf5add07b9a",
    );
  });

  it("is read once, and finds each of its words in each kind", () => {
    const table = meaningTable();
    expect(meaningTable(1)).toBe(table);
    expect(table.words).toBe(MOST_WORDS);
    const isFound = (word) =>
      WORD_KINDS.every((kind) => table.wordOf(kind, table.hashOf(word, kind)) === word);
    expect([...table.scales.keys()].filter((word) => !isFound(word))).toEqual([]);
    expect(table.scales.every((scale) => scale > 0 && scale < 1)).toBe(true);
  });

  it("puts common words first", () => {
    const rows = ["quantum", "graphene", "zircon"].map(rowOf);
    expect(rows[0]).toBeGreaterThanOrEqual(0);
    expect(rows).toEqual(rows.toSorted((a, b) => a - b));
  });

  it.each([
    ["tumour", "cancer", "galaxy"],
    ["court", "judicial", "protein"],
    ["quasar", "galaxy", "inflation"],
  ])("puts %s nearer to %s than to %s", (word, near, far) => {
    expect(cosine(word, near)).toBeGreaterThan(cosine(word, far) + 0.2);
  });

  describeWithData("on real labels", () => {
    it("knows every word of arXiv's category names", () => {
      const [hashes] = featureHashes(readFileSync(dataFile("labels/arxiv-categories.tsv"), "utf8"));
      expect(hashes.length).toBeGreaterThan(200);
      expect(hashes.filter((hash) => meaningTable().wordOf(KEYWORD, hash) < 0)).toEqual([]);
    });
  });
});
