import { compareText, foldLabel } from "../shared/paper.js";

/** What a method said of one test paper. */
export interface Prediction {
  /** The paper's own labels, best first. */
  given: string[];
  label: string | null;
  confidence: number;
}

export interface LabelScores {
  label: string;
  precision: number;
  recall: number;
  f1: number;
  support: number;
}

export interface Scores {
  accuracy: number;
  /** How often the prediction is any of the paper's labels. */
  anyLabelAccuracy: number;
  /** The share of papers that got an answer. */
  coverage: number;
  macroF1: number;
  weightedF1: number;
  /** Expected calibration error, over the papers that got an answer. */
  ece: number;
  labels: LabelScores[];
  /** Papers by given label (row) and predicted label (column), both in the order of `labels`. */
  confusion: number[][];
}

const CALIBRATION_BINS = 15;

/** Scores predictions against each paper's first label. No answer counts as wrong. */
export function scorePredictions(predictions: readonly Prediction[]): Scores {
  const names = labelNames(predictions);
  const places = new Map(names.map((name, place) => [foldLabel(name), place]));
  const confusion = names.map(() => names.map(() => 0));
  const support = names.map(() => 0);
  for (const { given, label } of predictions) {
    const row = places.get(foldLabel(given[0]!))!;
    support[row]!++;
    if (label !== null) confusion[row]![places.get(foldLabel(label))!]!++;
  }

  const labels = names.map((label, place): LabelScores => {
    const right = confusion[place]![place]!;
    const precision = ratio(right, sum(confusion.map((row) => row[place]!)));
    const recall = ratio(right, support[place]!);
    const f1 = ratio(2 * precision * recall, precision + recall);
    return { label, precision, recall, f1, support: support[place]! };
  });
  const share = (test: (prediction: Prediction) => boolean) =>
    ratio(predictions.filter(test).length, predictions.length);
  return {
    accuracy: accuracyOf(predictions),
    anyLabelAccuracy: share(({ given, label }) => given.some((name) => isSame(name, label))),
    coverage: share(({ label }) => label !== null),
    macroF1: ratio(sum(labels.map(({ f1 }) => f1)), labels.length),
    weightedF1: ratio(sum(labels.map(({ f1, support }) => f1 * support)), predictions.length),
    ece: calibrationError(predictions),
    labels,
    confusion,
  };
}

/** Every label that was given or predicted, by name, in the model's spelling where it has one. */
function labelNames(predictions: readonly Prediction[]): string[] {
  const names = new Map<string, string>();
  for (const { given } of predictions) names.set(foldLabel(given[0]!), given[0]!);
  for (const { label } of predictions) if (label !== null) names.set(foldLabel(label), label);
  return [...names].sort(([a], [b]) => compareText(a, b)).map(([, name]) => name);
}

export interface CalibrationBin {
  papers: number;
  /** Means over the bin's papers. */
  confidence: number;
  accuracy: number;
}

/** The answered papers in equal bins of confidence. Empty bins are left out. */
export function calibrationBins(predictions: readonly Prediction[]): CalibrationBin[] {
  const bins = Array.from({ length: CALIBRATION_BINS }, (): Prediction[] => []);
  for (const prediction of predictions) {
    const bin = Math.floor(prediction.confidence * CALIBRATION_BINS);
    if (prediction.label !== null) bins[Math.min(bin, CALIBRATION_BINS - 1)]!.push(prediction);
  }
  return bins
    .filter((bin) => bin.length > 0)
    .map((bin) => ({
      papers: bin.length,
      // Sorted, so that rounding does not depend on the order of the papers.
      confidence: sum(bin.map(({ confidence }) => confidence).sort((a, b) => a - b)) / bin.length,
      accuracy: accuracyOf(bin),
    }));
}

function calibrationError(predictions: readonly Prediction[]): number {
  const bins = calibrationBins(predictions);
  const gaps = bins.map((bin) => bin.papers * Math.abs(bin.confidence - bin.accuracy));
  return ratio(sum(gaps), sum(bins.map(({ papers }) => papers)));
}

/** The predictions as `--min-confidence` would leave them. */
export function withMinConfidence(predictions: readonly Prediction[], least = 0): Prediction[] {
  return predictions.map((prediction) =>
    prediction.confidence < least ? { ...prediction, label: null, confidence: 0 } : prediction,
  );
}

export function accuracyOf(predictions: readonly Prediction[]): number {
  return ratio(predictions.filter(isRight).length, predictions.length);
}

export function isRight({ given, label }: Prediction): boolean {
  return isSame(given[0]!, label);
}

function isSame(name: string, label: string | null): boolean {
  return label !== null && foldLabel(name) === foldLabel(label);
}

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b, 0);
}

function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}
