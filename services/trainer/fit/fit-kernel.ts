import { Kernel } from "../../../shared/wasm.js";

/** See the files in `kernel`. A call does one paper, as V8 optimises WebAssembly only between calls. */
interface Functions {
  setShape(labels: number, inputs: number): void;
  startDistinct(most: number): number;
  numberHashes(start: number, end: number): number;
  sumViews(start: number, end: number, rows: number, ownLabel: number, to: number): number;

  setParameters(at: number, inputs: number): void;
  scorePaper(values: number, scores: number): void;
  startLoss(): number;
  addLoss(values: number, truth: number): number;
  addLinkedLoss(
    scores: number,
    truth: number,
    labels: number,
    parameters: number,
    gradient: number,
    errors: number,
  ): number;
}

export class FitKernel extends Kernel<Functions> {
  constructor() {
    super("services/trainer/fit");
  }

  take(at: number, length: number): Float64Array {
    return this.doubles.slice(at / 8, at / 8 + length);
  }
}
