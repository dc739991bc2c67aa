import { documentFrequencies, type Incidence } from "./term-table.js";

/** Papers: `a` in the label with the term, `b` outside it with the term, `c` and `d` without. */
export function chiSquare(a: number, b: number, c: number, d: number): number {
  const margins = (a + b) * (a + c) * (b + d) * (c + d);
  return margins === 0 ? 0 : ((a + b + c + d) * (a * d - b * c) ** 2) / margins;
}

/** How every term relates to one label. The arrays are by term. */
export interface Association {
  label: number;
  /** The label's papers that have the term. */
  papers: Uint32Array;
  scores: Float64Array;
  /** Whether the term is commoner in the label than outside it. */
  favours(term: number): boolean;
}

/** One label at a time, so that memory does not grow with labels times terms. */
export function* associations(
  table: Incidence,
  rows: Uint32Array,
  frequencies: Uint32Array,
): Generator<Association> {
  for (const label of table.labels.keys()) {
    const own = rows.filter((row) => table.labelOf[row] === label);
    const papers = documentFrequencies(table, own);
    const others = rows.length - own.length;
    const scores = new Float64Array(table.termCount);
    for (let term = 0; term < scores.length; term++) {
      const inside = papers[term]!;
      const outside = frequencies[term]! - inside;
      scores[term] = chiSquare(inside, outside, own.length - inside, others - outside);
    }
    const favours = (term: number) => papers[term]! * rows.length > frequencies[term]! * own.length;
    yield { label, papers, scores, favours };
  }
}
