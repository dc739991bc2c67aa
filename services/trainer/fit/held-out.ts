import { INPUTS, VIEWS, Views } from "../../../shared/blend/views.js";
import type { RankedCounts } from "../../../shared/counts/ranked.js";
import type { Example } from "../../../shared/features.js";
import { foldLabel } from "../../../shared/paper.js";

/** One sample paper, seen with its own counts subtracted. */
export interface HeldOutPaper {
  label: number;
  /** The inputs of the kinds that the paper has; all others are 0. */
  inputs: Int32Array;
  /** At `label * inputs.length + place in inputs`. */
  values: Float32Array;
}

export function holdOut(counts: RankedCounts, sample: readonly Example[]): HeldOutPaper[] {
  const views = new Views(counts);
  const labelCount = counts.labels.length;
  const ranks = new Map(counts.labels.map((label, rank) => [label.key, rank]));
  const papers: HeldOutPaper[] = [];
  for (const example of sample) {
    const label = ranks.get(foldLabel(example.label));
    // A label's only paper could never be got right, and would teach distrust of all evidence.
    if (label === undefined || counts.labels[label]!.papers < 2) continue;
    if (views.compute(example.features, label) === 0) continue;
    const present: number[] = [];
    for (let input = 0; input < INPUTS; input++) {
      if (views.known[Math.floor(input / VIEWS)]! > 0) present.push(input);
    }
    const values = new Float32Array(labelCount * present.length);
    for (let i = 0; i < present.length; i++) {
      const start = present[i]! * labelCount;
      for (let y = 0; y < labelCount; y++)
        values[y * present.length + i] = views.inputs[start + y]!;
    }
    papers.push({ label, inputs: Int32Array.from(present), values });
  }
  return papers;
}
