import { type Example, KINDS } from "../../../shared/features.js";
import { VIEWS, Views } from "../../../shared/model/blend/views.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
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
  /** The address of the kernel's copy. */
  features: number;
  known: number;
}

interface Group {
  papers: Candidate[];
  /** Their features of one kind. */
  size: number;
}

/** Papers are taken in groups of up to this many features times labels, which bounds their rows. */
const GROUP_CELLS = 2 ** 24;
const CELL_LENGTH = 1 + 2 * VIEWS;
const PREFETCHED = 256;

export function holdOut(counts: RankedCounts, sample: readonly Example[]): HeldOut {
  const kernel = new FitKernel();
  const labelCount = counts.labels.length;
  const isUsed = (kind: number) =>
    sample.some(({ features }) => features[kind + 1]! > features[kind]!);
  const kinds = 1 + KINDS.findLastIndex((_, kind) => isUsed(kind));
  const width = kinds * VIEWS;
  kernel.call.setShape(labelCount, width);

  const ranks = new Map(counts.labels.map((label, rank) => [label.key, rank]));
  const papers: Candidate[] = [];
  for (const { features, label: name } of sample) {
    const label = ranks.get(foldLabel(name));
    // A label's only paper could never be got right, and would teach distrust of all evidence.
    if (label === undefined || counts.labels[label]!.papers < 2) continue;
    const values = kernel.call.allocateZeros(4 * labelCount * width);
    papers.push({ label, values, features: kernel.put(features), known: 0 });
  }

  const views = new Views(counts);
  for (let kind = 0; kind < kinds; kind++) {
    for (const group of inGroups(kernel, papers, kind, GROUP_CELLS / labelCount)) {
      sumKind(kernel, counts, views, group, kind);
    }
  }
  return { kernel, labelCount, width, papers: papers.filter(({ known }) => known > 0) };
}

/** The address where a paper's hashes of one kind start, and those of the kind before it end. */
function startOf({ ints }: FitKernel, { features }: Candidate, kind: number): number {
  return features + 4 * ints[(features >> 2) + kind]!;
}

function inGroups(kernel: FitKernel, papers: Candidate[], kind: number, mostSize: number): Group[] {
  const groups: Group[] = [{ papers: [], size: 0 }];
  for (const paper of papers) {
    const size = (startOf(kernel, paper, kind + 1) - startOf(kernel, paper, kind)) >> 2;
    if (groups.at(-1)!.size + size > mostSize) groups.push({ papers: [], size: 0 });
    const group = groups.at(-1)!;
    if (size > 0) group.papers.push(paper);
    group.size += size;
  }
  return groups;
}

/** Papers share most of their features, so each is looked up and viewed only once. */
function sumKind(
  kernel: FitKernel,
  counts: RankedCounts,
  views: Views,
  { papers, size }: Group,
  kind: number,
): void {
  const { call } = kernel;
  const distinct = call.startDistinct(size);
  const distinctCount = numberHashes(kernel, papers, kind);
  for (let first = 0; first < distinctCount; first += PREFETCHED) {
    const to = Math.min(first + PREFETCHED, distinctCount);
    writeRows(kernel, counts, views, kind, (distinct >> 2) + first, (distinct >> 2) + to);
  }
  sumViews(kernel, papers, kind, distinct);
  call.releaseFrom(distinct);
}

function numberHashes(kernel: FitKernel, papers: Candidate[], kind: number): number {
  let count = 0;
  for (const paper of papers) {
    count = kernel.call.numberHashes(
      startOf(kernel, paper, kind),
      startOf(kernel, paper, kind + 1),
    );
  }
  return count;
}

function sumViews(kernel: FitKernel, papers: Candidate[], kind: number, rows: number): void {
  for (const paper of papers) {
    const [start, end] = [startOf(kernel, paper, kind), startOf(kernel, paper, kind + 1)];
    const values = paper.values + 4 * VIEWS * kind;
    paper.known += kernel.call.sumViews(start, end, rows, paper.label, values);
  }
}

/** Each hash in `ints[from..to)` gives way to the address of its row. */
function writeRows(
  kernel: FitKernel,
  counts: RankedCounts,
  views: Views,
  kind: number,
  from: number,
  to: number,
): void {
  counts.counts.prefetch(kind, kernel.ints, from, to);
  for (let i = from; i < to; i++) {
    const isShared = counts.read(kind, kernel.ints[i]!) && counts.row.total > 1;
    const row = isShared ? writeRow(kernel, counts, views) : 0;
    kernel.ints[i] = row;
  }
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
