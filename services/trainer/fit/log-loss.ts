import type { Derivatives } from "./newton.js";
import type { PaperList } from "./paper-list.js";
import type { Parameters, Term } from "./parameters.js";

/** The log loss of held-out papers. */
export class LogLoss {
  readonly list: PaperList;
  readonly #parameters: Parameters;
  readonly #groups: { papers: PaperList; terms: Term[] }[];

  constructor(list: PaperList, parameters: Parameters) {
    this.list = list;
    this.#parameters = parameters;
    this.#groups = list.byAbsent().map(({ papers, absent }) => ({
      papers,
      terms: parameters.termsFor(absent),
    }));
  }

  at(point: Float64Array, withCurvature: boolean): Derivatives {
    const { kernel } = this.list;
    const { size } = this.#parameters;
    const gradient = new Float64Array(size);
    const cells = withCurvature ? size ** 2 : 0;
    const hessian = kernel.call.allocateZeros(8 * cells);
    let loss = 0;
    this.#eachGroup(point, (papers, terms) => {
      const slopes = kernel.call.startLoss(withCurvature) / 8;
      loss += papers.sum(kernel.call.addLosses);
      const { doubles } = kernel;
      for (const { start, length, factor } of terms) {
        for (let i = 0; i < length; i++) gradient[start + i]! += factor * doubles[slopes + i]!;
      }
      if (withCurvature) this.#spreadCurvature(hessian, terms);
    });
    kernel.call.releaseFrom(hessian);
    return { loss, gradient, hessian: kernel.take(hessian, cells) };
  }

  /** Gives the papers their scores at this point. */
  score(point: Float64Array): void {
    this.#eachGroup(point, (papers) => papers.each(papers.kernel.call.scorePapers));
  }

  #eachGroup(point: Float64Array, use: (papers: PaperList, terms: Term[]) => void): void {
    const { kernel } = this.list;
    for (const { papers, terms } of this.#groups) {
      const row = new Float32Array(this.#parameters.rowFor(point, terms));
      const start = kernel.put(row);
      kernel.call.setParameters(start, row.length);
      use(papers, terms);
      kernel.call.releaseFrom(start);
    }
  }

  /** Spreads the curvature by one row's numbers over the parameters that make up that row. */
  #spreadCurvature(hessian: number, terms: Term[]): void {
    const { call } = this.list.kernel;
    const { size } = this.#parameters;
    call.mirrorCurvature();
    for (const [place, down] of terms.entries()) {
      for (const across of terms.slice(0, place + 1)) {
        const block = hessian + 8 * (down.start * size + across.start);
        call.spreadCurvature(block, size, down.length, across.length, down.factor * across.factor);
      }
    }
  }
}
