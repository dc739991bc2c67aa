import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { learnInMemory } from "../../../analysis/corpus.js";
import { Classifier } from "../../../services/classifier/classifier.js";
import { METHODS } from "../../../services/classifier/options.js";
import { RunningAccuracy } from "../../../services/classifier/running-accuracy.js";
import { encodeCounts } from "../../../shared/model/counts/base.js";
import { DEFAULT_SETTINGS } from "../../../shared/settings.js";
import { anyPaper, distinctPapers, featuresOf, samplePapers } from "../../support/papers.js";
import { slowScorers } from "./slow-scorers.js";

const RUNS = { seed: 5, numRuns: 40 };
const modelOf = (papers) => learnInMemory(papers.map(featuresOf), DEFAULT_SETTINGS);
const countsModelOf = (papers) =>
  learnInMemory(papers.map(featuresOf), { ...DEFAULT_SETTINGS, without: ["meaning"] });
const sampleModel = modelOf(samplePapers);

describe.each(METHODS)("%s", (method) => {
  const classify = (model, paper, options = {}) =>
    new Classifier(model, { method, ...options }).classify(featuresOf(paper));

  function expectAgreement(model, slow, paper) {
    const event = classify(model, paper, { top: 99 });
    const expected = slow[method](paper);
    if (!expected) return expect(event.reason).toBe("no-known-features");
    const candidates = [event, ...event.alternatives];
    expect(candidates).toHaveLength(slow.labels.length);
    for (const { label, confidence } of candidates) {
      expect(confidence).toBeCloseTo(expected[slow.labels.indexOf(label.toLowerCase())], 5);
    }
  }

  test("agrees with its formula on random papers", () => {
    const property = fc.property(distinctPapers, anyPaper, (papers, paper) => {
      const model = countsModelOf(papers);
      expectAgreement(model, slowScorers(papers, model.weights), paper);
    });
    fc.assert(property, RUNS);
  });

  test("agrees with its formula on the sample", () => {
    const model = countsModelOf(samplePapers.slice(20));
    const slow = slowScorers(samplePapers.slice(20), model.weights);
    for (const paper of samplePapers.slice(0, 20)) expectAgreement(model, slow, paper);
  });

  test("gives confidences from 0 to 1, best first, and evidence that adds up to the score", () => {
    const property = fc.property(distinctPapers, (papers) => {
      const event = classify(modelOf(papers), { ...papers[0], venue: "quark" }, { explain: true });
      fc.pre(event.label !== null);
      const confidences = [event, ...event.alternatives].map(({ confidence }) => confidence);
      expect(confidences).toEqual(confidences.toSorted((a, b) => b - a));
      expect(confidences.at(-1)).toBeGreaterThanOrEqual(0);
      expect(confidences.reduce((a, b) => a + b)).toBeLessThanOrEqual(1 + 1e-12);
      expect(event.evidence.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(
        event.score,
        9,
      );
    });
    fc.assert(property, RUNS);
  });

  test("leaves to the prior only what owes nothing to the words", () => {
    const priorOf = (title) => {
      const { label, evidence } = classify(sampleModel, { title }, { explain: true });
      expect(label).toBe("Physics");
      return evidence.find(({ kind }) => kind === "prior")?.weight ?? 0;
    };
    expect(priorOf("Quark masses from lattice QCD")).toBeCloseTo(priorOf("Gluon plasma"), 4);
    expect(priorOf(samplePapers.find(({ labels }) => labels[0] === "Physics").title)).toBeCloseTo(
      priorOf("Gluon plasma"),
      4,
    );
  });

  test("changes nothing, and answers the same whatever came before", () => {
    const before = [...encodeCounts(sampleModel.counts)];
    const classifier = new Classifier(sampleModel, { method });
    const events = samplePapers.map((paper) => classifier.classify(featuresOf(paper)));
    expect(events).toEqual(samplePapers.map((paper) => classify(sampleModel, paper)));
    expect([...encodeCounts(sampleModel.counts)]).toEqual(before);
  });

  test("does not depend on the order in which papers were learned", () => {
    const reversed = modelOf(samplePapers.toReversed());
    const paper = { title: "Quantum networks of cells" };
    expect(classify(reversed, paper, { explain: true })).toEqual(
      classify(sampleModel, paper, { explain: true }),
    );
  });

  test("gives no label and a reason for unknown words, and for an empty model", () => {
    const nothing = { label: null, confidence: 0, alternatives: [] };
    const paper = { title: "Zzyzx of the qwfp" };
    expect(classify(sampleModel, paper)).toMatchObject({ ...nothing, reason: "no-known-features" });
    expect(classify(modelOf([]), paper)).toMatchObject({ ...nothing, reason: "no-model" });
  });

  test("breaks a tie by name, and abstains below the least confidence", () => {
    const model = modelOf(
      ["qxb", "QXA"].map((label) => ({ id: label, title: "quark", labels: [label] })),
    );
    const { label, confidence, alternatives } = classify(model, { title: "quark" });
    expect([label, alternatives]).toEqual(["QXA", [{ label: "qxb", confidence }]]);
    // The blend keeps a little for the chance that neither is right.
    if (method === "blend") expect(confidence).toBeCloseTo(0.48, 2);
    else expect(confidence).toBe(0.5);
    expect(classify(model, { title: "quark" }, { minConfidence: 0.6 })).toMatchObject({
      label: null,
      reason: "low-confidence",
      alternatives: [{ label: "QXA" }, { label: "qxb" }],
    });
  });

  test("names the words behind a label", () => {
    const { label, evidence } = classify(sampleModel, { title: "QUARK qwfp" }, { explain: true });
    expect(label).toBe("Physics");
    expect(evidence.find(({ kind }) => kind === "keyword")).toMatchObject({ text: "quark" });
    expect(evidence[0].weight).toBeGreaterThan(0);
  });
});

test("an answer does not depend on the papers that were scored before it", () => {
  // The sample has more common features than its model's cache has rows, so the cache also clears.
  const records = samplePapers.map(featuresOf);
  const newClassifier = (model) => new Classifier(model, { explain: true });
  const fresh = records.map((paper) => newClassifier(sampleModel).classify(paper));
  const seasoned = newClassifier(sampleModel);
  expect(records.map((paper) => seasoned.classify(paper))).toEqual(fresh);

  const other = newClassifier(modelOf(samplePapers.slice(100)));
  const inTurns = records.map((paper) => [other.classify(paper), seasoned.classify(paper)][1]);
  expect(inTurns).toEqual(fresh);
});

test("weights fitted before a label came still serve", () => {
  const grown = modelOf([
    ...samplePapers,
    { id: "new", title: "Fresco pigments", labels: ["Art"] },
  ]);
  const classifier = new Classifier({ ...grown, weights: sampleModel.weights });
  expect(classifier.classify(featuresOf({ title: "Fresco pigments" })).label).toBe("Art");
  expect(classifier.classify(featuresOf({ title: "Quark plasma" })).label).toBe("Physics");
});

test("running accuracy counts no answer as wrong, and forgets what leaves its window", () => {
  const accuracy = new RunningAccuracy(2);
  const pairs = [
    ["A", "a"],
    ["A", undefined],
    [null, "A"],
    ["A", "B"],
    ["B", "B"],
    ["B", "B"],
  ];
  for (const [label, given] of pairs) accuracy.add({ label, given });
  expect([accuracy.judged, accuracy.overall, accuracy.recent]).toEqual([5, 0.6, 1]);
});
