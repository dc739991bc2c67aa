import { expect, test, vi } from "vitest";
import { learnInMemory } from "../../analysis/corpus.js";
import { FeatureScores } from "../../services/classifier/scorers/feature-scores.js";
import { CHANNELS, ChannelReader } from "../../shared/model/blend/channels.js";
import { VIEWS } from "../../shared/model/blend/views.js";
import { encodeCounts } from "../../shared/model/counts/base.js";
import { RankedCounts } from "../../shared/model/counts/ranked.js";
import { newSettings } from "../../shared/settings.js";
import { featuresOf, samplePapers } from "../support/papers.js";

/** It weighs only the view s², of keywords, which is easy to work out here. */
const INPUTS = new Float64Array(VIEWS * CHANNELS.length).fill(1, 0, 1);

function slowScores(ranked, features) {
  const scores = new Float64Array(ranked.labels.length);
  let known = 0;
  for (const hash of features.subarray(features[0], features[1])) {
    if (!ranked.read(0, hash)) continue;
    known++;
    for (const rank of scores.keys()) {
      scores[rank] += (ranked.countOf(rank) / (ranked.row.total + 1)) ** 2;
    }
  }
  return scores.map((score) => score / Math.sqrt(known || 1));
}

test.each([
  ["narrow cells", 0],
  ["counts too large for a narrow cell", 20],
])("a kernel reads rows of %s, one by one and from a whole copy", (_, doublings) => {
  const papers = samplePapers.map((paper, i) => ({
    ...paper,
    labels: [`a${i % 5}`, `b${i % 3}`].slice(i % 2),
  }));
  const records = papers.map(featuresOf);
  const { counts, weights } = learnInMemory(records.slice(50), newSettings({ multiLabel: true }));
  for (let i = 0; i < doublings; i++) counts.applyAll([...encodeCounts(counts)]);
  const ranked = new RankedCounts(counts);
  const scorer = new FeatureScores(ranked, weights);
  const channels = new ChannelReader(weights);
  const oneByOne = vi.spyOn(counts, "copyRows");

  const scores = new Float64Array(ranked.labels.length);
  for (const { features } of records) {
    scorer.scorePaper({ lists: channels.read(features), absent: 0, inputs: INPUTS }, scores);
    for (const [rank, score] of slowScores(ranked, features).entries()) {
      expect(scores[rank]).toBeCloseTo(score, 5);
    }
  }
  expect(oneByOne.mock.calls.length).toBeGreaterThan(5);
  expect(oneByOne.mock.calls.length).toBeLessThan(records.length / 2);
});
