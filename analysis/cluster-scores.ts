export interface ClusterScores {
  /** Adjusted mutual information: 0 for chance, 1 for a perfect match. */
  ami: number;
  /** Adjusted Rand index. */
  ari: number;
  /** Normalised mutual information, which is not corrected for chance. */
  nmi: number;
}

/**
 * How well two groupings of the same items agree. AMI (Vinh, Epps and Bailey 2010) and NMI are
 * normalised by the arithmetic mean of the two entropies, as in scikit-learn.
 */
export function clusterScores<A, B>(labels: ArrayLike<A>, clusters: ArrayLike<B>): ClusterScores {
  const n = labels.length;
  const rows = numbered(labels);
  const columns = numbered(clusters);
  const rowSizes = sizesOf(rows);
  const columnSizes = sizesOf(columns);
  const cells = sizesOf(rows.map((row, i) => row * columnSizes.length + columns[i]!));
  // Equal groupings, among them those whose formulas read 0 / 0.
  if (cells.length === rowSizes.length && cells.length === columnSizes.length) {
    return { ami: 1, ari: 1, nmi: 1 };
  }

  const meanEntropy = (entropy(rowSizes, n) + entropy(columnSizes, n)) / 2;
  const information = Math.max(0, 2 * meanEntropy - entropy(cells, n));
  const byChance = expectedInformation(rowSizes, columnSizes, n);
  const pairsByChance = (pairsIn(rowSizes) * pairsIn(columnSizes)) / pairsIn([n]);
  const meanPairs = (pairsIn(rowSizes) + pairsIn(columnSizes)) / 2;
  return {
    ami: (information - byChance) / (meanEntropy - byChance),
    ari: (pairsIn(cells) - pairsByChance) / (meanPairs - pairsByChance),
    nmi: information / meanEntropy,
  };
}

function numbered<T>(values: ArrayLike<T>): number[] {
  const numbers = new Map<T, number>();
  return Array.from(values, (value) => {
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return numbers.get(value)!;
  });
}

function tally(values: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

function sizesOf(values: readonly number[]): number[] {
  return [...tally(values).values()];
}

function entropy(sizes: readonly number[], n: number): number {
  return sizes.reduce((sum, size) => sum - (size / n) * Math.log(size / n), 0);
}

function pairsIn(sizes: readonly number[]): number {
  return sizes.reduce((sum, size) => sum + (size * (size - 1)) / 2, 0);
}

/** Under the hypergeometric model. Groups of one size give one term, so each size is done once. */
function expectedInformation(rowSizes: number[], columnSizes: number[], n: number): number {
  const logFactorial = new Float64Array(n + 1);
  for (let i = 2; i <= n; i++) logFactorial[i] = logFactorial[i - 1]! + Math.log(i);
  const logChoose = (all: number, some: number) =>
    logFactorial[all]! - logFactorial[some]! - logFactorial[all - some]!;
  const columnsOfSize = tally(columnSizes);
  let sum = 0;
  for (const [a, rows] of tally(rowSizes)) {
    for (const [b, columns] of columnsOfSize) {
      for (let both = Math.max(1, a + b - n); both <= Math.min(a, b); both++) {
        const chance = Math.exp(logChoose(a, both) + logChoose(n - a, b - both) - logChoose(n, b));
        sum += rows * columns * chance * (both / n) * Math.log((n * both) / (a * b));
      }
    }
  }
  return sum;
}
