import type { HeldOut, ScoredPaper } from "./held-out.js";
import type { Derivatives } from "./newton.js";
import type { Parameters, Term } from "./parameters.js";
import type { Subject } from "./subjects.js";

/** The log loss of held-out papers. Papers that lack the same fields share weights, so go together. */
export class LogLoss {
  readonly #heldOut: HeldOut;
  readonly #parameters: Parameters;
  readonly #byAbsent = new Map<number, Subject[]>();

  constructor(heldOut: HeldOut, parameters: Parameters) {
    this.#heldOut = heldOut;
    this.#parameters = parameters;
    for (const paper of heldOut.papers) {
      const group = this.#byAbsent.get(paper.absent);
      if (group) group.push(paper);
      else this.#byAbsent.set(paper.absent, [paper]);
    }
  }

  at(point: Float64Array, withCurvature: boolean): Derivatives {
    const { kernel } = this.#heldOut;
    const { size, rowLength } = this.#parameters;
    const gradient = new Float64Array(size);
    const hessian = new Float64Array(withCurvature ? size ** 2 : 0);
    let loss = 0;
    this.#eachGroup(point, (papers, absent) => {
      const sums = kernel.call.startLoss(withCurvature);
      for (const { values, ranks, truths, truthsAt, weight, scale } of papers) {
        if (truths.length > 0)
          loss += kernel.call.addLoss(values, ranks.length, truthsAt, weight, scale);
      }
      const terms = this.#parameters.termsFor(absent);
      const slopes = kernel.doubles.subarray(sums / 8);
      for (const { start, length, factor } of terms) {
        for (let i = 0; i < length; i++) gradient[start + i]! += factor * slopes[i]!;
      }
      if (withCurvature) addCurvature(hessian, slopes.subarray(rowLength), rowLength, terms);
    });
    return { loss, gradient, hessian };
  }

  scored(point: Float64Array): ScoredPaper[] {
    const { kernel } = this.#heldOut;
    const scored: ScoredPaper[] = [];
    this.#eachGroup(point, (papers) => {
      const length = papers.reduce((sum, { ranks }) => sum + ranks.length, 0);
      const start = kernel.call.allocate(8 * length);
      const all = new Float64Array(length);
      let at = 0;
      for (const { values, ranks, own, truths, weight } of papers) {
        kernel.call.scorePaper(values, ranks.length, start + 8 * at);
        scored.push({ ranks, own, truths, weight, scores: all.subarray(at, at + ranks.length) });
        at += ranks.length;
      }
      all.set(kernel.doubles.subarray(start / 8, start / 8 + length));
    });
    return scored;
  }

  /** The papers in the order of `scored`. */
  get papers(): Subject[] {
    return [...this.#byAbsent.values()].flat();
  }

  #eachGroup(point: Float64Array, use: (papers: Subject[], absent: number) => void): void {
    const { kernel, width } = this.#heldOut;
    for (const [absent, papers] of this.#byAbsent) {
      const row = this.#parameters.rowFor(point, absent);
      const start = kernel.put(row);
      kernel.call.setParameters(start, row.length - width);
      use(papers, absent);
      kernel.call.releaseFrom(start);
    }
  }
}

/** Spreads the curvature by one row's numbers over the parameters that make up that row. */
function addCurvature(to: Float64Array, own: Float64Array, rowLength: number, terms: Term[]): void {
  const size = Math.sqrt(to.length);
  for (let row = 0; row < rowLength; row++) {
    for (let column = 0; column < row; column++) {
      own[column * rowLength + row] = own[row * rowLength + column]!;
    }
  }
  for (const [place, down] of terms.entries()) {
    for (const across of terms.slice(0, place + 1)) {
      const factor = down.factor * across.factor;
      for (let row = 0; row < down.length; row++) {
        const start = (down.start + row) * size + across.start;
        const length = down === across ? row + 1 : across.length;
        for (let i = 0; i < length; i++) to[start + i]! += factor * own[row * rowLength + i]!;
      }
    }
  }
}
