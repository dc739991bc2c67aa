import { describe, expect, test } from "vitest";
import { learnInMemory } from "../../../analysis/corpus.js";
import { BlendScorer } from "../../../services/classifier/scorers/blend.js";
import { fitLinks } from "../../../services/trainer/fit/fit-links.js";
import { fitSharpness } from "../../../services/trainer/fit/fit-sharpness.js";
import { holdOut } from "../../../services/trainer/fit/held-out.js";
import { LogLoss } from "../../../services/trainer/fit/log-loss.js";
import { Parameters } from "../../../services/trainer/fit/parameters.js";
import { show } from "../../../services/trainer/fit/shown.js";
import { fieldBit, withoutFields } from "../../../shared/model/blend/fields.js";
import { centre, leadOf, sharpnessOf } from "../../../shared/model/blend/scores.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { seededRandom } from "../../../shared/random.js";
import { DEFAULT_SETTINGS } from "../../../shared/settings.js";
import { softmax } from "../../../shared/softmax.js";
import { featuresOf, samplePapers } from "../../support/papers.js";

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
      const features = hidden
        ? withoutFields(example.features, fieldBit(hidden))
        : example.features;
      const heldOut = holdOut(ranked, model.weights, [{ example, features, weight: 1 }]);
      const { kernel, groups, width, papers } = heldOut;
      const [{ values, ranks }] = papers;
      const never = learnInMemory(records.slice(1), settings);
      expect(groups).toEqual(expect.arrayContaining(["title-in-abstracts", "cosine", "label"]));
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

  test("the gradient of the log loss is its slope", () => {
    const heldOut = holdOut(
      ranked,
      model.weights,
      show(records.slice(0, 20).map(exampleOf), 100, 1),
    );
    const rowLength = heldOut.width + (model.weights.shortlist ? 0 : ranked.labels.length);
    const parameters = new Parameters(heldOut.papers, rowLength, rowLength);
    for (const [i, paper] of heldOut.papers.entries()) paper.scale = 1 + (i % 3) / 2;
    const loss = new LogLoss(heldOut, parameters);
    const point = new Float64Array(parameters.size).fill(0.05);
    expect(parameters.size).toBeGreaterThan(2 * rowLength);
    for (const [i, slope] of loss.at(point, false).gradient.entries()) {
      const lossAt = (shift) => loss.at(point.with(i, point[i] + shift), false).loss;
      expect((lossAt(1e-6) - lossAt(-1e-6)) / 2e-6).toBeCloseTo(slope, 3);
    }
  });
});

/** Papers with random scores, whose labels are drawn from `truth(scores)`. */
function simulate(truth) {
  const random = seededRandom(6);
  return Array.from({ length: 20_000 }, () => {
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
