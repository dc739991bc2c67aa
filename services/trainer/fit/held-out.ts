import { INPUTS, VIEWS, Views } from "../../../shared/blend/views.js";
import type { RankedCounts } from "../../../shared/counts/ranked.js";
import { type Example, type Features, KINDS } from "../../../shared/features.js";
import { foldLabel } from "../../../shared/paper.js";

/** One sample paper, seen with its own counts subtracted. */
export interface HeldOutPaper {
  label: number;
  /** The inputs of the kinds that the paper has; all others are 0. */
  inputs: Int32Array;
  /** At `label * inputs.length + place in inputs`. */
  values: Float32Array;
}

/** A held-out paper after a stage of the fit. */
export interface ScoredPaper {
  label: number;
  scores: Float64Array;
}

/** For each set of kinds, as bits, its inputs. */
const INPUT_LISTS = new Map<number, Int32Array>();

export function holdOut(counts: RankedCounts, sample: readonly Example[]): HeldOutPaper[] {
  const views = new Views(counts);
  const labelCount = counts.labels.length;
  const ranks = new Map(counts.labels.map((label, rank) => [label.key, rank]));
  const sums = new Float64Array(labelCount * INPUTS);
  const known = new Int32Array(KINDS.length);
  const papers: HeldOutPaper[] = [];
  for (const example of sample) {
    const label = ranks.get(foldLabel(example.label));
    // A label's only paper could never be got right, and would teach distrust of all evidence.
    if (label === undefined || counts.labels[label]!.papers < 2) continue;
    counts.counts.prefetch(example.features);
    sums.fill(0);
    let kinds = 0;
    for (let kind = 0; kind < KINDS.length; kind++) {
      known[kind] = sumViews(views, example.features, kind, label, sums);
      if (known[kind]! > 0) kinds |= 1 << kind;
    }
    if (kinds === 0) continue;
    const inputs = inputsOf(kinds);
    papers.push({ label, inputs, values: centredValues(sums, known, inputs, labelCount) });
  }
  return papers;
}

/** Adds to `sums`, at `label * INPUTS + input`, and gives the number of known features. */
function sumViews(
  views: Views,
  features: Features,
  kind: number,
  ownLabel: number,
  sums: Float64Array,
): number {
  const { labels, values } = views;
  let known = 0;
  for (let i = features[kind]!, end = features[kind + 1]!; i < end; i++) {
    const cells = views.read(kind, features[i]! | 0, ownLabel);
    if (cells > 0) known++;
    for (let cell = 0; cell < cells; cell++) {
      const to = labels[cell]! * INPUTS + kind * VIEWS;
      for (let view = 0; view < VIEWS; view++) sums[to + view]! += values[cell * VIEWS + view]!;
    }
  }
  return known;
}

function inputsOf(kinds: number): Int32Array {
  if (!INPUT_LISTS.has(kinds)) {
    const all = Int32Array.from({ length: INPUTS }, (_, input) => input);
    INPUT_LISTS.set(
      kinds,
      all.filter((input) => kinds & (1 << Math.floor(input / VIEWS))),
    );
  }
  return INPUT_LISTS.get(kinds)!;
}

function centredValues(
  sums: Float64Array,
  known: Int32Array,
  inputs: Int32Array,
  labelCount: number,
): Float32Array {
  const values = new Float32Array(labelCount * inputs.length);
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i]!;
    const scale = 1 / Math.sqrt(known[Math.floor(input / VIEWS)]!);
    let total = 0;
    for (let label = 0; label < labelCount; label++) total += sums[label * INPUTS + input]!;
    const mean = total / labelCount;
    for (let label = 0; label < labelCount; label++) {
      values[label * inputs.length + i] = (sums[label * INPUTS + input]! - mean) * scale;
    }
  }
  return values;
}
