import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { clusterTitles } from "../../../services/clusterer/batch/cluster-titles.js";
import { Components } from "../../../services/clusterer/batch/components.js";
import { buildCorpus, indexBy } from "../../../services/clusterer/batch/corpus.js";
import {
  findReferenceVectors,
  groupByReferenceVector,
} from "../../../services/clusterer/batch/reference-vectors.js";
import { joinSimilar } from "../../../services/clusterer/batch/similarity-join.js";
import { findClustroids, unitVectors } from "../../../services/clusterer/batch/vectors.js";
import { PRESET_SETTINGS } from "../../../services/clusterer/settings.js";
import { describeWithData } from "../../support/data.js";
import { labelledTitles, shape } from "../../support/titles.js";
import * as published from "./published.js";

const WORDS = "quark gluon graph gene market proof neural trial acid wave zero the of".split(" ");
const anyTitles = fc.array(
  fc.array(fc.constantFrom(...WORDS), { maxLength: 7 }).map((words) => words.join(" ")),
  { maxLength: 30, size: "max" },
);
const anySettings = fc.record({
  preset: fc.constantFrom("paper", "topics"),
  k: fc.integer({ min: 2, max: 6 }),
  alpha: fc.constantFrom(0, 0.5, 3),
  weighting: fc.constantFrom("tfidf", "tpidf"),
  threshold: fc.constantFrom(0.3, 0.5, 0.7, 0.9, 1),
});

/** The corpus, and the titles in its order, which is the order that settles ties. */
function prepare(input, settings) {
  const corpus = buildCorpus(input, settings);
  return { corpus, titles: Array.from(corpus.source, (i) => input[i]), settings };
}

function always(law) {
  const property = fc.property(anyTitles, anySettings, (input, settings) => {
    law(prepare(input, settings));
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
}

function expectPublishedVectors({ corpus, titles, settings }) {
  const found = findReferenceVectors(corpus, settings);
  const { groups, names } = groupByReferenceVector(corpus, found);
  const expected = published.referenceVectors(titles, settings);
  expect(Array.from(groups, (group) => names[group])).toEqual(expected.map(({ name }) => name));
  for (const [i, { score }] of expected.entries()) {
    expect(Math.abs(found.scores[i] - score)).toBeLessThanOrEqual(
      published.CLOSE * Math.abs(score),
    );
  }
}

function expectPublishedClusters({ titles, settings }) {
  const paper = { ...settings, preset: "paper" };
  const expected = shape(published.publishedClusters(titles, paper));
  expect(shape(clusterTitles(titles, paper).topics)).toEqual(expected);
  return expected;
}

describe("each shortcut gives the published result", () => {
  test("pairs suffice", () => always(expectPublishedVectors));

  test("projections come from the first 64 words", () => {
    const filler = (name) => Array.from({ length: 63 }, (_, i) => `${name}${i}`).join(" ");
    const titles = [
      `${filler("a")} quark gluon`,
      `${filler("b")} quark gluon`,
      "quark gluon",
      "x1",
    ];
    expectPublishedVectors(prepare(titles, PRESET_SETTINGS.topics));
  });

  test("the clustroid is the member closest to the group's sum", () =>
    always(({ corpus, titles, settings }) => {
      const count = Math.min(3, titles.length);
      const groups = Int32Array.from(titles, (_, i) => i % count);
      const cosine = published.cosines(titles, settings);
      const expected = Array.from({ length: count }, (_, group) =>
        published.clustroid(
          [...titles.keys()].filter((i) => groups[i] === group),
          cosine,
        ),
      );
      const found = findClustroids(corpus, unitVectors(corpus), indexBy(groups, count));
      expect([...found]).toEqual(expected);
    }));

  test("the similarity join finds the pieces of the cut spanning tree", () =>
    always(({ corpus, titles, settings }) => {
      const all = [...titles.keys()];
      const components = new Components(titles.length);
      joinSimilar(corpus, unitVectors(corpus), all, settings.threshold, components);
      const cosine = published.cosines(titles, settings);
      const roots = published.singleLinkage(all, cosine, settings.threshold);
      expect(shape(components.roots())).toEqual(shape(all.map((title) => roots.get(title))));
    }));

  test("all three together", () => always(expectPublishedClusters));
});

describeWithData("on real titles", () => {
  test("the paper preset gives the published result", () => {
    const stories = labelledTitles("googlenews.tsv").filter(({ label }) => Number(label) <= 8);
    const titles = stories.slice(0, 400).map(({ title }) => title);
    const prepared = prepare(titles, PRESET_SETTINGS.paper);
    expectPublishedVectors(prepared);
    const clusters = expectPublishedClusters(prepared);
    expect(new Set(clusters).size).toBeLessThan(0.9 * titles.length);
  });
});
