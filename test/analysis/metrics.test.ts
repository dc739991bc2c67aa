import { describe, expect, it } from "vitest";
import { scorePredictions, withMinConfidence } from "../../analysis/metrics.js";
import { cutsOf } from "../../analysis/report/findings.js";
import { marginOfError } from "../../analysis/report/tables.js";

const PREDICTIONS = [
  { given: ["A"], label: "A", confidence: 0.9 },
  { given: ["a"], label: "A", confidence: 0.9 },
  { given: ["A", "B"], label: "B", confidence: 0.9 },
  { given: ["B"], label: "B", confidence: 0.5 },
  { given: ["B"], label: null, confidence: 0 },
];

describe("scores, worked out on paper", () => {
  const scores = scorePredictions(PREDICTIONS);

  it("count no answer as wrong, and a second label only as any label", () => {
    expect(scores).toMatchObject({ accuracy: 3 / 5, anyLabelAccuracy: 4 / 5, coverage: 4 / 5 });
    expect(scores.confusion).toEqual([
      [2, 1],
      [0, 1],
    ]);
  });

  it("average F1 over labels and over papers", () => {
    expect(scores.labels).toEqual([
      { label: "A", precision: 1, recall: 2 / 3, f1: expect.closeTo(0.8, 9), support: 3 },
      { label: "B", precision: 0.5, recall: 0.5, f1: 0.5, support: 2 },
    ]);
    expect(scores.macroF1).toBeCloseTo(0.65, 9);
    expect(scores.weightedF1).toBeCloseTo(0.68, 9);
  });

  it("weigh each bin's gap by its answered papers", () => {
    expect(scores.ece).toBeCloseTo((3 * (0.9 - 2 / 3) + 1 * 0.5) / 4, 9);
  });

  it("cut only between different confidences, just as --min-confidence does", () => {
    expect(cutsOf(PREDICTIONS)).toEqual([
      { confidence: 0.9, coverage: 3 / 5, accuracy: 2 / 3 },
      { confidence: 0.5, coverage: 4 / 5, accuracy: 3 / 4 },
    ]);
    expect(scorePredictions(withMinConfidence(PREDICTIONS, 0.9)).coverage).toBe(3 / 5);
  });

  it("give the Wilson interval's half width", () => {
    expect(marginOfError(0.5, 100)).toBeCloseTo(0.0962, 4);
    expect(marginOfError(1, 10)).toBeCloseTo(0.1388, 4);
  });
});

describe("sets and levels, worked out on paper", () => {
  const sure = (label, confidence) => ({ label, confidence });
  const predictions = [
    {
      given: ["A > y", "A > x"],
      ...sure("A > x", 0.8),
      set: [sure("A > x", 0.8), sure("B > z", 0.4)],
      ranking: ["A > x", "B > z", "A > y"],
      path: [sure("A", 0.9)],
    },
    {
      given: ["A > y"],
      ...sure("A > x", 0.4),
      set: [sure("A > x", 0.4)],
      ranking: ["A > x", "A > y"],
      path: [sure("A", 0.6)],
    },
    { given: ["B > z"], ...sure(null, 0), set: [], ranking: [] },
  ];

  it("accept any of a paper's labels", () => {
    const second = 1 / Math.log2(3);
    expect(scorePredictions(predictions)).toMatchObject({
      precisionAt1: 1 / 3,
      ndcgAt5: expect.closeTo((1.5 / (1 + second) + second) / 3, 9),
      microF1: 2 / 7,
      levels: [
        { level: 1, papers: 3, accuracy: 2 / 3, confidence: expect.closeTo(0.5, 9) },
        { level: 2, papers: 3, accuracy: 1 / 3, confidence: expect.closeTo(0.4, 9) },
      ],
      confusion: [
        [1, 0, 0],
        [1, 0, 1],
        [0, 0, 0],
      ],
    });
    expect(scorePredictions(withMinConfidence(predictions, 0.5)).microF1).toBe(2 / 5);
  });

  it("need no matrix for very many labels", () => {
    const many = Array.from({ length: 20_000 }, (_, i) => ({
      given: [`${i}`],
      ...sure(`${i - (i % 2)}`, 0.5),
    }));
    const { accuracy, confusion, mistakes } = scorePredictions(many);
    expect([accuracy, confusion.length, mistakes.length]).toEqual([0.5, 0, 10_000]);
  });
});
