import { FitKernel } from "./fit-kernel.js";

/** V8 optimises WebAssembly only between calls. A block's sums are also short enough for 32 bits. */
const BLOCK_PAPERS = 128;

export interface JudgedPaper {
  /** The ranks of the labels that it has values or scores for. */
  ranks: Int32Array;
  /** The ranks of its true labels. */
  own: number[];
  /** The places of those that are among `ranks`. */
  truths: number[];
  weight: number;
}

/** A paper's `truths`. */
export function placesAmong(ranks: Int32Array, own: readonly number[]): number[] {
  return own.map((rank) => ranks.indexOf(rank)).filter((place) => place >= 0);
}

/** A paper whose values and scores lie in a kernel. */
export interface HeldPaper extends JudgedPaper {
  address: number;
  /** The fields that it is shown without. */
  absent: number;
}

/** A paper with a copy of its scores. */
export interface ScoredPaper extends JudgedPaper {
  scores: Float64Array;
}

/** Some of a kernel's papers, which its functions take a block at a time. */
export class PaperList {
  readonly kernel: FitKernel;
  readonly papers: readonly HeldPaper[];
  /** The stretches of the kernel's memory that list the papers' addresses. */
  readonly blocks: { from: number; to: number }[] = [];

  constructor(kernel: FitKernel, papers: readonly HeldPaper[]) {
    this.kernel = kernel;
    this.papers = papers;
    const start = kernel.put(new Int32Array(papers.map(({ address }) => address)));
    const end = start + 4 * papers.length;
    for (let from = start; from < end; from += 4 * BLOCK_PAPERS) {
      this.blocks.push({ from, to: Math.min(from + 4 * BLOCK_PAPERS, end) });
    }
  }

  /** Puts papers in a kernel of their own, with room for `width` values a label. */
  static of(papers: readonly ScoredPaper[], width = 0): PaperList {
    const labelCount = papers.reduce((most, { scores }) => Math.max(most, scores.length), 0);
    const kernel = new FitKernel(labelCount, width);
    const held = papers.map(({ ranks, own, truths, weight, scores }) => {
      const address = kernel.putPaper(scores.length, truths, weight);
      kernel.floats.set(scores, kernel.call.scoresOf(address) >> 2);
      return { ranks, own, truths, weight, address, absent: 0 };
    });
    return new PaperList(kernel, held);
  }

  /** Papers that lack the same fields share their weights. */
  byAbsent(): { absent: number; papers: PaperList }[] {
    const groups: HeldPaper[][] = [];
    for (const paper of this.papers) {
      groups[paper.absent] ??= [];
      groups[paper.absent]!.push(paper);
    }
    return groups.flatMap((own, absent) => ({ absent, papers: new PaperList(this.kernel, own) }));
  }

  each<More extends number[]>(
    work: (from: number, to: number, ...more: More) => void,
    ...more: More
  ): void {
    for (const { from, to } of this.blocks) work(from, to, ...more);
  }

  sum(work: (from: number, to: number) => number): number {
    return this.blocks.reduce((sum, { from, to }) => sum + work(from, to), 0);
  }

  scored(): ScoredPaper[] {
    const { call, floats } = this.kernel;
    const all = new Float64Array(this.papers.reduce((sum, { ranks }) => sum + ranks.length, 0));
    let end = 0;
    return this.papers.map(({ ranks, own, truths, weight, address }) => {
      const start = call.scoresOf(address) >> 2;
      end += ranks.length;
      const scores = all.subarray(end - ranks.length, end);
      scores.set(floats.subarray(start, start + ranks.length));
      return { ranks, own, truths, weight, scores };
    });
  }
}
