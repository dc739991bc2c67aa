// Both JavaScript and the fit's kernel import this file.

/**
 * What the sum over a channel's known features is multiplied by: 1 over the root of their number.
 * Where `usual` is not 0, the features are taken to repeat each other, as a paper's authors do.
 * Fewer than `usual` then count for a little more, and very many only for their mean.
 */
export function sumScale(known: number, usual: number): number {
  const damping = usual > 0 ? (2 * usual) / (usual + known) : 1;
  return Math.sqrt(damping / known);
}
