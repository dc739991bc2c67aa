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
