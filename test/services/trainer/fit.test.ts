import { expect, test } from "vitest";
import { learnInMemory } from "../../../analysis/corpus.js";
import { fitLinks } from "../../../services/trainer/fit/fit-links.js";
import { fitSharpness } from "../../../services/trainer/fit/fit-sharpness.js";
import { holdOut } from "../../../services/trainer/fit/held-out.js";
import { logLoss } from "../../../services/trainer/fit/log-loss.js";
import { INPUTS, VIEWS } from "../../../shared/model/blend/views.js";
import { centre, leadOf, sharpnessOf } from "../../../shared/model/blend/weights.js";
import { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { seededRandom } from "../../../shared/random.js";
import { DEFAULT_SETTINGS } from "../../../shared/settings.js";
import { softmax } from "../../../shared/softmax.js";
import { featuresOf, samplePapers } from "../../support/papers.js";
import { slowScorers } from "../classifier/slow-scorers.js";

const records = samplePapers.map(featuresOf);
const ranked = new RankedCounts(learnInMemory(records, DEFAULT_SETTINGS).counts);
const heldOut = holdOut(
  ranked,
  records.map(({ labels, features }) => ({ key: "", label: labels[0], features })),
);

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
    return { label, scores };
  });
}

test("a held-out paper looks as it would to a model that never learned it", () => {
  const slow = slowScorers(samplePapers.slice(1), undefined).inputs(samplePapers[0]);
  const { kernel, width, papers } = heldOut;
  const values = kernel.floats.subarray(papers[0].values / 4);
  for (const [input, byLabel] of slow.entries()) {
    // The other views also use the priors and the number of papers, which still count the paper.
    const digits = input % VIEWS === 0 ? 5 : 1;
    for (const [label, value] of byLabel.entries()) {
      expect(input < width ? values[label * width + input] : 0).toBeCloseTo(value, digits);
    }
  }
  expect(width).toBeGreaterThan(0);
});

test("the gradient of the log loss is its slope", () => {
  const point = new Float64Array(INPUTS + ranked.labels.length).fill(0.05);
  const { gradient } = logLoss(heldOut, point);
  for (const [i, slope] of gradient.entries()) {
    const lossAt = (shift) => logLoss(heldOut, point.with(i, point[i] + shift)).loss;
    expect((lossAt(1e-6) - lossAt(-1e-6)) / 2e-6).toBeCloseTo(slope, 3);
  }
});

test("the fit finds a link that was planted", () => {
  const papers = simulate((scores) => scores.with(2, scores[2] + 0.5 * scores[0]));
  const { links } = fitLinks(papers, 4);
  // Only differences matter: between the labels that gain, and between the centred scores.
  const planted = links[2] - links[3] - (links[4 + 2] - links[4 + 3]);
  expect(planted).toBeCloseTo(0.5, 1);
});

test("the fit finds a sharpness that was planted", () => {
  const papers = simulate((scores) =>
    scores.map((s) => s * sharpnessOf(leadOf(scores), [0.7, -0.6])),
  );
  const fitted = fitSharpness(papers);
  for (const lead of [2, 4, 8]) {
    expect(sharpnessOf(lead, fitted)).toBeCloseTo(sharpnessOf(lead, [0.7, -0.6]), 1);
  }
});
