import type { Features } from "../../../shared/features.js";
import type { RowFunctions } from "../../../shared/model/blend/row-feeder.js";
import { Kernel } from "../../../shared/wasm.js";

/** Works on the papers whose addresses are listed between two addresses. */
type OnBlock<More extends unknown[] = [], Result = void> = (
  from: number,
  to: number,
  ...more: More
) => Result;

/** See the files in `kernel`. */
interface Functions extends RowFunctions {
  setShape(labels: number, inputs: number): void;
  newPaper(labels: number, truthCount: number, weight: number): number;
  setRanks(paper: number, ranks: number): void;
  copyValues(paper: number, ranks: number, count: number): number;
  truthsOf(paper: number): number;
  valuesOf(paper: number): number;
  scoresOf(paper: number): number;
  addKnown(paper: number, known: number): void;
  knownOf(paper: number): number;
  allocateRow(): number;

  setLists(paper: number, lists: number, learnedEnds: number): void;
  setViews(forOthers: number, forOwn: number, leastTotal: number): void;
  startChannel(channel: number, kind: number, learned: number): void;
  countHashes: OnBlock<[], number>;
  startDistinct(most: number, channel: number): number;
  numberPapers: OnBlock;
  countDistinct(): number;
  writeRows(from: number, to: number, rows: number): void;
  addViews: OnBlock<[rows: number, column: number]>;
  finishChannel: OnBlock<[column: number, usual: number]>;

  setParameters(at: number, length: number): void;
  scorePapers: OnBlock;
  startLoss(withCurvature: boolean): number;
  addLosses: OnBlock<[], number>;
  mirrorCurvature(): void;
  spreadCurvature(to: number, stride: number, rows: number, columns: number, factor: number): void;

  centreScores: OnBlock<[], number>;
  startLinks(parameters: number): number;
  addLinkedLosses: OnBlock<[], number>;
  addLinkedCurvatures: OnBlock;
  applyLinks: OnBlock;

  addSharpness: OnBlock<[logScale: number, exponent: number, row: number, sums: number]>;
  sumLogLeads: OnBlock<[], number>;
  temper: OnBlock<[logScale: number, exponent: number]>;
}

export class FitKernel extends Kernel<Functions> {
  /** The most labels that a paper has values for. */
  readonly labelCount: number;
  /** The values that each label has. */
  readonly width: number;
  readonly #start = this.call.allocate(0);

  constructor(labelCount: number, width: number) {
    super("services/trainer/fit");
    this.labelCount = labelCount;
    this.width = width;
    this.clear();
  }

  clear(): void {
    this.call.releaseFrom(this.#start);
    this.call.setShape(this.labelCount, this.width);
  }

  /** Gives the address of a new paper, whose values and scores are 0. */
  putPaper(labels: number, truths: readonly number[], weight: number): number {
    const address = this.call.newPaper(labels, truths.length, weight);
    const start = this.call.truthsOf(address) >> 2;
    for (let i = 0; i < truths.length; i++) this.ints[start + i] = truths[i]!;
    return address;
  }

  /** Gives a paper its hashes by channel. See `Paper` in kernel/papers.ts. */
  putLists(paper: number, lists: Features, learnedEnds: Uint32Array): void {
    const length = lists[learnedEnds.length]!;
    const start = this.call.allocate(4 * (learnedEnds.length + length));
    this.unsigned.set(learnedEnds, start >> 2);
    this.unsigned.set(lists.subarray(0, length), (start >> 2) + learnedEnds.length);
    this.call.setLists(paper, start + 4 * learnedEnds.length, start);
  }

  take(at: number, length: number): Float64Array {
    return this.doubles.slice(at / 8, at / 8 + length);
  }
}
