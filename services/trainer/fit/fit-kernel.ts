import { Kernel } from "../../../shared/wasm.js";

/** See the files in `kernel`. A call does one paper, as V8 optimises WebAssembly only between calls. */
interface Functions {
  setShape(labels: number, inputs: number): void;
  startDistinct(most: number): number;
  numberHashes(start: number, end: number): number;
  addViews(start: number, end: number, rows: number, truths: number, to: number): number;
  centreViews(at: number, known: number): void;

  setParameters(at: number, biases: number): void;
  scorePaper(values: number, labels: number, scores: number): void;
  startLoss(withCurvature: boolean): number;
  addLoss(values: number, labels: number, truths: number, weight: number, scale: number): number;
  addLinkedLoss(
    scores: number,
    truths: number,
    weight: number,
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

  /** Allocates a paper's true labels, as `softmaxLoss` takes them. */
  putTruths(places: readonly number[]): number {
    const at = this.call.allocate(4 + 4 * places.length);
    this.ints[at >> 2] = places.length;
    this.ints.set(places, (at >> 2) + 1);
    return at;
  }

  take(at: number, length: number): Float64Array {
    return this.doubles.slice(at / 8, at / 8 + length);
  }
}
