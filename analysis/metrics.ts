import type { Alternative } from "../shared/events.js";
import { ancestorsOf } from "../shared/label-path.js";
import { compareText, foldLabel } from "../shared/paper.js";

/** What a method said of one test paper. */
export interface Prediction {
  /** The paper's own labels, best first. */
  given: string[];
  label: string | null;
  confidence: number;
  /** With `multiLabel`: the labels assigned, best first. All of `given` then counts as right. */
  set?: Alternative[];
  /** With `multiLabel`: the first labels of the full ranking. */
  ranking?: string[];
  /** The label's ancestors, broadest first. */
  path?: Alternative[];
}

/** Papers of one label that got another. Both are places in `labels`. */
export interface Mistake {
  given: number;
  predicted: number;
  papers: number;
}

export interface LevelScores {
  /** From 1, the broadest. */
  level: number;
  papers: number;
  accuracy: number;
  /** The mean, which should be close to the accuracy. */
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
  /** These three come with `multiLabel`. */
  precisionAt1?: number;
  ndcgAt5?: number;
  microF1?: number;
  /** Where labels are paths. */
  levels?: LevelScores[];
  labels: LabelScores[];
  /**
   * Papers by given label (row) and predicted label (column), both in the order of `labels`. It is
   * empty with more than 2,000 labels.
   */
  confusion: number[][];
  /** The cells of `confusion` off its diagonal that hold papers, at any number of labels. Largest first. */
  mistakes: Mistake[];
}

export const RANKS_SCORED = 5;
const MOST_CONFUSION_LABELS = 2000;
const CALIBRATION_BINS = 15;

/** Scores predictions against each paper's first label, or its set. No answer counts as wrong. */
export function scorePredictions(predictions: readonly Prediction[]): Scores {
  const names = labelNames(predictions);
  const { tallies, mistakes } = tally(predictions, names);
  const labels = tallies.map(({ right, assigned, support }, place): LabelScores => {
    const precision = ratio(right, assigned);
    const recall = ratio(right, support);
    const f1 = ratio(2 * precision * recall, precision + recall);
    return { label: names[place]!, precision, recall, f1, support };
  });
  const total = (key: keyof Tally) => sum(tallies.map((each) => each[key]));
  const share = (test: (prediction: Prediction) => boolean) =>
    ratio(predictions.filter(test).length, predictions.length);
  const accuracy = accuracyOf(predictions);
  return {
    accuracy,
    anyLabelAccuracy: share(({ given, label }) => given.some((name) => isSame(name, label))),
    coverage: share(({ label }) => label !== null),
    macroF1: ratio(sum(labels.map(({ f1 }) => f1)), labels.length),
    weightedF1: ratio(sum(labels.map(({ f1, support }) => f1 * support)), total("support")),
    ece: calibrationError(predictions),
    ...(predictions.some(({ set }) => set) && {
      precisionAt1: accuracy,
      ndcgAt5: mean(predictions.map(ndcgOf)),
      microF1: ratio(2 * total("right"), total("assigned") + total("support")),
    }),
    ...(predictions.some(({ path }) => path) && { levels: scoreLevels(predictions) }),
    labels,
    confusion: confusionOf(tallies, mistakes),
    mistakes,
  };
}

function truthOf({ given, set }: Prediction): string[] {
  return set ? given : given.slice(0, 1);
}

function assignedTo({ label, set }: Prediction): string[] {
  return set?.map((each) => each.label) ?? (label === null ? [] : [label]);
}

/** Every label that was given or assigned, by name, in the model's spelling where it has one. */
function labelNames(predictions: readonly Prediction[]): string[] {
  const all = [...predictions.flatMap(truthOf), ...predictions.flatMap(assignedTo)];
  const names = new Map(all.map((name) => [foldLabel(name), name]));
  return [...names].sort(([a], [b]) => compareText(a, b)).map(([, name]) => name);
}

/** A label's papers. */
interface Tally {
  support: number;
  assigned: number;
  right: number;
}

/** A label that a paper missed counts as taken for the best of those that it wrongly got. */
function tally(predictions: readonly Prediction[], names: readonly string[]) {
  const places = new Map(names.map((name, place) => [foldLabel(name), place]));
  const placeOf = (name: string) => places.get(foldLabel(name))!;
  const tallies = names.map((): Tally => ({ support: 0, assigned: 0, right: 0 }));
  const cells = new Map<number, Mistake>();
  for (const prediction of predictions) {
    const truth = truthOf(prediction).map(placeOf);
    const assigned = assignedTo(prediction).map(placeOf);
    const predicted = assigned.find((place) => !truth.includes(place));
    for (const place of assigned) tallies[place]!.assigned++;
    for (const given of truth) {
      tallies[given]!.support++;
      if (assigned.includes(given)) tallies[given]!.right++;
      else if (predicted !== undefined) {
        const cell = given * names.length + predicted;
        cells.set(cell, { given, predicted, papers: (cells.get(cell)?.papers ?? 0) + 1 });
      }
    }
  }
  const mistakes = [...cells.values()].sort(
    (a, b) => b.papers - a.papers || a.given - b.given || a.predicted - b.predicted,
  );
  return { tallies, mistakes };
}

function confusionOf(tallies: readonly Tally[], mistakes: readonly Mistake[]): number[][] {
  if (tallies.length > MOST_CONFUSION_LABELS) return [];
  const rows = tallies.map(({ right }, place) => tallies.map(() => 0).with(place, right));
  for (const { given, predicted, papers } of mistakes) rows[given]![predicted] = papers;
  return rows;
}

/** The gain of the ranking's first places, as a share of what the best ranking would gain. */
function ndcgOf({ given, ranking = [] }: Prediction): number {
  const gainAt = (place: number) => (place < RANKS_SCORED ? 1 / Math.log2(place + 2) : 0);
  const gains = ranking.map((label, place) =>
    given.some((name) => isSame(name, label)) ? gainAt(place) : 0,
  );
  return sum(gains) / sum(given.map((_, place) => gainAt(place)));
}

/** A level has the answers that reach down to it, and the unanswered papers whose labels do. */
function scoreLevels(predictions: readonly Prediction[]): LevelScores[] {
  const levels: { confidences: number[]; right: number }[] = [];
  for (const prediction of predictions) {
    const { label, confidence, path = [] } = prediction;
    const truePaths = truthOf(prediction).map((name) => [...ancestorsOf(name), name]);
    const steps = label === null ? [] : [...path, { label, confidence }];
    const depth = steps.length || Math.max(...truePaths.map(({ length }) => length));
    for (let i = 0; i < depth; i++) {
      const step = steps[i];
      levels[i] ??= { confidences: [], right: 0 };
      levels[i]!.confidences.push(step?.confidence ?? 0);
      if (step && truePaths.some((names) => isSame(step.label, names[i] ?? null)))
        levels[i]!.right++;
    }
  }
  return levels.map(({ confidences, right }, i) => ({
    level: i + 1,
    papers: confidences.length,
    accuracy: right / confidences.length,
    confidence: mean(confidences),
  }));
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
      confidence: mean(bin.map(({ confidence }) => confidence)),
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
  return predictions.map((prediction) => {
    const set = prediction.set?.filter(({ confidence }) => confidence >= least);
    const isAnswered = prediction.confidence >= least;
    return {
      ...prediction,
      ...(set && { set }),
      ...(!isAnswered && { label: null, confidence: 0 }),
    };
  });
}

export function accuracyOf(predictions: readonly Prediction[]): number {
  return ratio(predictions.filter(isRight).length, predictions.length);
}

export function isRight(prediction: Prediction): boolean {
  return truthOf(prediction).some((name) => isSame(name, prediction.label));
}

function isSame(name: string, label: string | null): boolean {
  return label !== null && foldLabel(name) === foldLabel(label);
}

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b, 0);
}

/** Sorted, so that rounding does not depend on the order of the papers. */
function mean(values: number[]): number {
  return ratio(sum(values.toSorted((a, b) => a - b)), values.length);
}

function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}
