import { VIEWS, Views } from "../../../shared/blend/views.js";
import type { RankedCounts } from "../../../shared/counts/ranked.js";
import { type Example, type Features, KINDS } from "../../../shared/features.js";
import { foldLabel } from "../../../shared/paper.js";
import { FitKernel } from "./fit-kernel.js";

/** Sample papers, each seen with its own counts subtracted. */
export interface HeldOut {
  kernel: FitKernel;
  labelCount: number;
  /** The inputs up to the last kind that any paper has. All later ones are 0. */
  width: number;
  papers: HeldOutPaper[];
}

export interface HeldOutPaper {
  label: number;
  /** The address of its values, which are 32-bit numbers at `label * width + input`. */
  values: number;
}

/** A held-out paper after a stage of the fit. */
export interface ScoredPaper {
  label: number;
  scores: Float64Array;
}

interface Candidate extends HeldOutPaper {
  features: Features;
  known: number;
}

/** Papers are taken in groups of up to this many features times labels, which bounds their rows. */
const GROUP_CELLS = 2 ** 24;
const CELL_LENGTH = 1 + 2 * VIEWS;
const PREFETCHED = 256;

export function holdOut(counts: RankedCounts, sample: readonly Example[]): HeldOut {
  const kernel = new FitKernel();
  const labelCount = counts.labels.length;
  const kinds = 1 + KINDS.findLastIndex((_, kind) => sample.some((it) => sizeOf(it, kind) > 0));
  const width = kinds * VIEWS;
  kernel.call.setShape(labelCount, width);

  const ranks = new Map(counts.labels.map((label, rank) => [label.key, rank]));
  const papers: Candidate[] = [];
  for (const { features, label: name } of sample) {
    const label = ranks.get(foldLabel(name));
    // A label's only paper could never be got right, and would teach distrust of all evidence.
    if (label === undefined || counts.labels[label]!.papers < 2) continue;
    const values = kernel.call.allocateZeros(4 * labelCount * width);
    papers.push({ label, values, features, known: 0 });
  }

  const views = new Views(counts);
  for (let kind = 0; kind < kinds; kind++) {
    for (const group of inGroups(papers, kind, GROUP_CELLS / labelCount)) {
      sumKind(kernel, counts, views, group, kind);
    }
  }
  return { kernel, labelCount, width, papers: papers.filter(({ known }) => known > 0) };
}

function sizeOf({ features }: { features: Features }, kind: number): number {
  return features[kind + 1]! - features[kind]!;
}

function inGroups(papers: Candidate[], kind: number, mostFeatures: number): Candidate[][] {
  const groups: Candidate[][] = [];
  let size = Number.POSITIVE_INFINITY;
  for (const paper of papers) {
    size += sizeOf(paper, kind);
    if (size > mostFeatures) {
      groups.push([]);
      size = sizeOf(paper, kind);
    }
    groups.at(-1)!.push(paper);
  }
  return groups;
}

/** Papers share most of their features, so each is looked up and viewed only once. */
function sumKind(
  kernel: FitKernel,
  counts: RankedCounts,
  views: Views,
  papers: Candidate[],
  kind: number,
): void {
  const { call } = kernel;
  const size = papers.reduce((sum, paper) => sum + sizeOf(paper, kind), 0);
  const start = call.allocate(4 * size);
  const distinct = call.startDistinct(size);
  let distinctCount = 0;
  let at = start;
  for (const { features } of papers) {
    const end = copyKind(features, kind, kernel.ints, at);
    distinctCount = call.numberHashes(at, end);
    at = end;
  }

  // Each distinct hash gives way to the address of its row.
  for (let first = 0; first < distinctCount; first += PREFETCHED) {
    const from = distinct / 4 + first;
    const to = distinct / 4 + Math.min(first + PREFETCHED, distinctCount);
    counts.counts.prefetch(kind, kernel.ints, from, to);
    for (let i = from; i < to; i++) {
      const isShared = counts.read(kind, kernel.ints[i]!) && counts.row.total > 1;
      const row = isShared ? writeRow(kernel, counts, views) : 0;
      kernel.ints[i] = row;
    }
  }

  at = start;
  for (const paper of papers) {
    const end = at + 4 * sizeOf(paper, kind);
    paper.known += call.sumViews(at, end, distinct, paper.label, paper.values + 4 * VIEWS * kind);
    at = end;
  }
  call.releaseFrom(start);
}

function copyKind(features: Features, kind: number, ints: Int32Array, address: number): number {
  let to = address >> 2;
  for (let i = features[kind]!, end = features[kind + 1]!; i < end; i++) ints[to++] = features[i]!;
  return to << 2;
}

/** The feature last read, laid out as kernel/held-out.ts says. */
function writeRow(kernel: FitKernel, { row, ranks }: RankedCounts, views: Views): number {
  const address = kernel.call.allocate(4 + 4 * CELL_LENGTH * row.length);
  const { ints, floats } = kernel;
  const { values } = views;
  ints[address >> 2] = row.length;
  views.setTotal(row.total - 1);
  for (let cell = 0, at = (address >> 2) + 1; cell < row.length; cell++) {
    const label = ranks[row.labels[cell]!]!;
    ints[at++] = label;
    for (let own = 0; own < 2; own++) {
      views.setCount(label, row.counts[cell]! - own);
      for (let view = 0; view < VIEWS; view++) floats[at++] = values[view]!;
    }
  }
  return address;
}
