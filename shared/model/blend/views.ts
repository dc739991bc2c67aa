/** Of each group. shared/kernel/views.ts has those of a feature. */
export const VIEWS = 4;

/** The first three views of the group "label". They tell its size, and stand in for a bias where papers are too few to fit one. */
export function writeSizeViews(papers: number, to: Float32Array, at: number): void {
  to[at] = Math.log(1 + papers);
  to[at + 1] = 1 / (1 + papers);
  to[at + 2] = papers === 0 ? 1 : 0;
}
