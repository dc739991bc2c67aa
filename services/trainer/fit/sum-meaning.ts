import type { Example } from "../../../shared/features.js";
import type { DeclaredLabel } from "../../../shared/model/declared.js";
import { Embedder, type Reading } from "../../../shared/model/meaning/embedder.js";
import { VECTOR_BYTES, VECTOR_LENGTH } from "../../../shared/model/meaning/layout.js";
import {
  type MeaningSums,
  packSquares,
  packVector,
  RIDGE_SIZE,
  unpackSquares,
  unpackVector,
} from "../../../shared/model/meaning/sums.js";
import { MEANING_VERSION } from "../../../shared/model/meaning/table.js";
import { VectorKernel } from "../../../shared/model/meaning/vector-kernel.js";
import { compareText, foldLabel } from "../../../shared/paper.js";

export interface MeaningInput {
  sample: readonly Example[];
  reading: Reading;
  declared: readonly DeclaredLabel[];
  /** The sums of the model that this one started from. */
  base: MeaningSums | undefined;
  /** The folded names of the labels to fit a regression for, or undefined for no regression. */
  regressed: readonly string[] | undefined;
}

export interface SummedMeaning {
  sums: MeaningSums;
  /** The vector of each paper of the sample. */
  vectors: Map<Example, Float32Array>;
}

/** Adds the sample's vectors up, in its order, so that equal papers give equal sums. */
export function sumMeaning(input: MeaningInput): SummedMeaning {
  const { sample, declared, base, regressed } = input;
  const { abstractWords } = base ?? input.reading;
  const embedder = Embedder.of(MEANING_VERSION);
  const kernel = new VectorKernel();
  const { call } = kernel;
  const squares = base?.squares
    ? kernel.put(unpackSquares(base.squares))
    : kernel.newVectors(RIDGE_SIZE);

  const labels = new Map<string, { papers: number; address: number }>();
  function labelOf(key: string) {
    if (!labels.has(key)) labels.set(key, { papers: 0, address: kernel.newVectors() });
    return labels.get(key)!;
  }
  for (const [key, papers, sum] of base?.labels ?? []) {
    labels.set(key, { papers, address: kernel.put(unpackVector(sum)) });
  }
  for (const key of regressed ?? []) labelOf(key);

  const all = new Float32Array(sample.length * VECTOR_LENGTH);
  const vectors = new Map<Example, Float32Array>();
  const copy = kernel.newVectors();
  for (const [i, example] of sample.entries()) {
    const vector = all.subarray(i * VECTOR_LENGTH, (i + 1) * VECTOR_LENGTH);
    embedder.embed(example.features, vector, { abstractWords });
    vectors.set(example, vector);
    kernel.floats.set(vector, copy >> 2);
    if (regressed) call.addOuter(squares, copy, 1);
    for (const name of example.labels) {
      const label = labelOf(foldLabel(name));
      label.papers++;
      call.addScaled(label.address, copy, 1);
    }
  }

  const matrix = kernel.floats.subarray(squares >> 2, (squares + RIDGE_SIZE * VECTOR_BYTES) >> 2);
  const width = regressed ? 2 : 1;
  const sums: MeaningSums = {
    table: MEANING_VERSION,
    abstractWords,
    labels: [...labels]
      .sort(([a], [b]) => compareText(a, b))
      .map(([key, { papers, address }]) => [
        key,
        papers,
        packVector(kernel.vectorAt(address), width),
      ]),
    declared: describe(declared, base, embedder),
    ...(regressed && { squares: packSquares(matrix) }),
  };
  return { sums, vectors };
}

function describe(
  declared: readonly DeclaredLabel[],
  base: MeaningSums | undefined,
  embedder: Embedder,
): MeaningSums["declared"] {
  const byKey = new Map(base?.declared.map((entry) => [foldLabel(entry[0]), entry]));
  for (const { label, description } of declared) {
    const vector = description ? embedder.embedText(description) : undefined;
    byKey.set(foldLabel(label), [label, vector ? packVector(vector, 1) : ""]);
  }
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, entry]) => entry);
}
