import { Kernel } from "../../wasm.js";

/** See the files in `kernel`. */
interface Functions {
  startCells(): number;
  addCell(key: number, label: number, amount: number): void;
  cellCount(): number;

  startDelta(kinds: number): void;
  countPaper(features: number): void;
  makeRoom(): void;
  dealPaper(features: number, label: number, sign: number): void;
  sumPart(part: number): void;

  partOfRun(run: number): number;
  readRun(run: number, segmentEnd: number, ids: number, sign: number): number;
  writeRun(part: number, to: number): number;

  combine(labelCount: number): number;
  countRows(): number;
  tally(part: number, labelHashes: number, digest: number, masses: number): void;

  layOut(slots: number, slotCount: number, pool: number): number;
  setRanks(ranks: number, labelCount: number): void;
  listCells(slots: number, slotCount: number, pool: number, leastTotal: number): void;
}

export type CountsKernel = Kernel<Functions>;

let kept: CountsKernel | undefined;

/** Lends this thread's kernel, and then takes back all that was allocated in it. */
export function withCountsKernel<Result>(use: (kernel: CountsKernel) => Result): Result {
  const kernel = kept ?? new Kernel<Functions>("shared/model/counts");
  kept = undefined;
  const start = kernel.call.allocate(0);
  const result = use(kernel);
  kernel.call.releaseFrom(start);
  if (!kernel.isBloated) kept = kernel;
  return result;
}
