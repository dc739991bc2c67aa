import { describe, expect, test } from "vitest";
import { learnInMemory } from "../../../analysis/corpus.js";
import { BlendScorer } from "../../../services/classifier/scorers/blend.js";
import { sampleSize } from "../../../services/trainer/fit/fit-blend.js";
import { fitLinks } from "../../../services/trainer/fit/fit-links.js";
import { fitSharpness } from "../../../services/trainer/fit/fit-sharpness.js";
import { holdingOut } from "../../../services/trainer/fit/held-out.js";
import { LogLoss } from "../../../services/trainer/fit/log-loss.js";
import { PaperList } from "../../../services/trainer/fit/paper-list.js";
import { Parameters } from "../../../services/trainer/fit/parameters.js";
import { show } from "../../../services/trainer/fit/shown.js";
import { fieldBit } from "../../../shared/model/blend/fields.js";
import { centre, leadOf, sharpnessOf } from "../../../shared/model/blend/scores.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { Embedder } from "../../../shared/model/meaning/embedder.js";
import { packVector } from "../../../shared/model/meaning/sums.js";
import { seededRandom } from "../../../shared/random.js";
import { DEFAULT_SETTINGS } from "../../../shared/settings.js";
import { softmax } from "../../../shared/softmax.js";
import { featuresOf, samplePapers, withoutFields } from "../../support/papers.js";

const SETS = { ...DEFAULT_SETTINGS, multiLabel: true };
const exampleOf = ({ labels, features }) => ({ key: "", labels, features });
const relabelled = (labelsOf) =>
  samplePapers.map((paper, i) =>
    featuresOf({
      ...paper,
      abstract: samplePapers[(i + 8) % 200].title,
      labels: labelsOf(paper.labels[0], i),
    }),
  );

function summedOf({ weights: { meaning } }, { features }) {
  const vector = new Float32Array(132);
  Embedder.of(meaning.table).embed(features, vector);
  const neighbour = meaning.neighbours?.findIndex(([packed]) => packed === packVector(vector, 1));
  return { vector, neighbour };
}

/** The log loss straight from its formula, in 64-bit numbers. */
function slowLoss({ kernel, papers }, parameters, point, scales) {
  const { width } = kernel;
  let loss = 0;
  for (const [i, { address, ranks, truths, weight, absent }] of papers.entries()) {
    const row = parameters.rowFor(point, parameters.termsFor(absent));
    const values = kernel.floats.subarray(kernel.call.valuesOf(address) / 4);
    const scores = Float64Array.from(ranks, (rank, place) => {
      let score = row[width + rank] ?? 0;
      for (let input = 0; input < width; input++)
        score += row[input] * values[place * width + input];
      return score * scales[i];
    });
    softmax(scores);
    for (const place of truths) loss -= weight * Math.log(scores[place]);
  }
  return loss;
}

/** One view of one group for each label, as the classifier works it out. */
function viewOf({ counts, weights }, features, group, view) {
  const inputs = Object.fromEntries(Object.keys(weights.inputs).map((name) => [name, []]));
  inputs[group] = Array(VIEWS).fill(0).with(view, 1);
  const plain = { ...weights, inputs, biases: [], links: [], offsets: [], lending: undefined };
  const scorer = new BlendScorer(counts, plain);
  const scores = scorer.score(features).slice();
  centre(scores);
  return { scores, ranks: scorer.ranks };
}

describe.each([
  ["one label", DEFAULT_SETTINGS, relabelled((label) => [label])],
  ["sets of labels", SETS, relabelled((label, i) => [label, ["Art", "Law"][i % 2]])],
  ["a shortlist", SETS, relabelled((label, i) => [label, `a${i % 100}`, `b${i % 97}`])],
])("with %s", (name, settings, records) => {
  const model = learnInMemory(records, settings);
  const ranked = new RankedCounts(model.counts);

  test.each([undefined, "abstract"])(
    "a held-out paper (hidden: %s) looks as it would to a model that never learned it",
    (hidden) => {
      expect(model.weights.shortlist).toBe(name === "a shortlist");
      const example = exampleOf(records[0]);
      const features = withoutFields(example.features, fieldBit(hidden));
      const shown = [{ example, hidden: fieldBit(hidden), weight: 1 }];
      const summed = new Map([[example, summedOf(model, example)]]);
      const { list, groups } = holdingOut(ranked, model.weights, shown, summed)(shown);
      const { kernel } = list;
      const { width } = kernel;
      const [{ address, ranks }] = list.papers;
      const values = kernel.call.valuesOf(address);
      const never = learnInMemory(records.slice(1), settings);
      expect(groups).toEqual(expect.arrayContaining(["title-in-abstracts", "cosine", "label"]));
      expect(groups.includes("nearest")).toBe(!model.weights.shortlist);
      for (let input = 0; input < width; input++) {
        const group = groups[input >> 2];
        const expected = viewOf(never, features, group, input % VIEWS);
        expect(ranks).toEqual(expected.ranks);
        const held = Float64Array.from(
          ranks,
          (_, i) => kernel.floats[values / 4 + i * width + input],
        );
        centre(held);
        // A shortlist keeps the sums of meaning to a byte a dimension.
        const digits = group === "cosine" && model.weights.shortlist ? 2 : 4;
        for (const [i, value] of held.entries())
          expect(value).toBeCloseTo(expected.scores[i], digits);
      }
    },
  );

  test("the gradient of the log loss is its slope, and the Hessian is the gradient's", () => {
    const shown = show(records.slice(0, 20).map(exampleOf), 100, 1);
    const { list } = holdingOut(ranked, model.weights, shown)(shown);
    const rowLength = list.kernel.width + (model.weights.shortlist ? 0 : ranked.labels.length);
    const parameters = new Parameters(list.papers, rowLength, rowLength);
    const { size } = parameters;
    const loss = new LogLoss(list, parameters);
    const point = new Float64Array(size).fill(0.05);
    loss.score(point);
    list.each(list.kernel.call.temper, 0.1, -0.5);
    const scales = list.scored().map(({ scores }) => sharpnessOf(leadOf(scores), [0.1, -0.5]));
    const lossAt = (at) => slowLoss(list, parameters, at, scales);
    const moved = (i, shift) => point.with(i, point[i] + shift);
    const here = loss.at(point, true);
    expect(size).toBeGreaterThan(2 * rowLength);
    expect(here.loss).toBeCloseTo(lossAt(point), 3);
    for (const [i, slope] of here.gradient.entries()) {
      expect((lossAt(moved(i, 1e-6)) - lossAt(moved(i, -1e-6))) / 2e-6).toBeCloseTo(slope, 3);
    }
    // Unlikely labels are left out of the curvature, so it is only near.
    const [above, below] = [1e-3, -1e-3].map((shift) => loss.at(moved(1, shift), false).gradient);
    const column = above.map((slope, i) => (slope - below[i]) / 2e-3).subarray(1);
    const errors = column.map((value, i) => value - here.hessian[(i + 1) * size + 1]);
    expect(Math.hypot(...errors)).toBeLessThan(0.05 * Math.hypot(...column));
  });
});

/** Papers with random scores, whose labels are drawn from `truth(scores)`. */
function simulate(truth) {
  const random = seededRandom(6);
  const papers = Array.from({ length: 20_000 }, () => {
    const spread = 20 * random();
    const scores = Float64Array.from({ length: 4 }, () => spread * random());
    centre(scores);
    const chances = truth(scores);
    softmax(chances);
    let draw = random();
    const label = chances.findIndex((chance) => {
      draw -= chance;
      return draw < 0;
    });
    return { truths: [label], weight: 1, scores };
  });
  return PaperList.of(papers);
}

test("the fit finds a link that was planted", () => {
  const papers = simulate((scores) => scores.with(2, scores[2] + 0.5 * scores[0]));
  const { links } = fitLinks(papers, {
    links: Array(16).fill(0),
    offsets: [0, 0, 0, 0],
    firmness: [1, 1, 1, 1],
  });
  // Only differences matter: between the labels that gain, and between the centred scores.
  const planted = links[2] - links[3] - (links[4 + 2] - links[4 + 3]);
  expect(planted).toBeCloseTo(0.5, 1);
});

test("the fit finds a sharpness that was planted", () => {
  const papers = simulate((scores) =>
    scores.map((s) => s * sharpnessOf(leadOf(scores), [0.7, -0.6])),
  );
  const fitted = fitSharpness(papers, [0, 0]);
  for (const lead of [2, 4, 8]) {
    expect(sharpnessOf(lead, fitted)).toBeCloseTo(sharpnessOf(lead, [0.7, -0.6]), 1);
  }
});

test("few labels take a smaller sample, unless one of them is rare", () => {
  const sizeFor = (...sizes) =>
    sampleSize({
      papers: sizes.reduce((sum, size) => sum + size),
      labels: { list: () => sizes.map((papers) => ({ papers })) },
    });
  expect(sizeFor(50_000, 50_000)).toBe(5700);
  expect(sizeFor(99_600, 400)).toBe(10_000);
  expect(sizeFor(99_990, 10)).toBe(20_000);
  expect(sizeFor(...Array(30).fill(5000))).toBe(20_000);
});
