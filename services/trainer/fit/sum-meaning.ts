import type { Example } from "../../../shared/features.js";
import type { DeclaredLabel } from "../../../shared/model/declared.js";
import { Embedder, type Reading } from "../../../shared/model/meaning/embedder.js";
import { VECTOR_BYTES, VECTOR_LENGTH } from "../../../shared/model/meaning/layout.js";
import {
  type MeaningSums,
  type Neighbour,
  packSquares,
  packVector,
  RIDGE_SIZE,
  unpackSquares,
  unpackVector,
} from "../../../shared/model/meaning/sums.js";
import { MEANING_VERSION } from "../../../shared/model/meaning/table.js";
import { OUTERS, VectorKernel } from "../../../shared/model/meaning/vector-kernel.js";
import { compareText, foldLabel } from "../../../shared/paper.js";

export interface MeaningInput {
  sample: readonly Example[];
  reading: Reading;
  declared: readonly DeclaredLabel[];
  /** The sums of the model that this one started from. */
  base: MeaningSums | undefined;
  /** The folded names of the labels to fit a regression for, or undefined for no regression. */
  regressed: readonly string[] | undefined;
  /** The papers to keep one by one, if any. They may be the other model's too. */
  neighbours: readonly Example[] | undefined;
}

/** How a paper went into the sums. */
export interface Summed {
  vector: Float32Array;
  /** Its place among the neighbours. */
  neighbour: number | undefined;
}

export interface SummedMeaning {
  sums: MeaningSums;
  papers: Map<Example, Summed>;
}

/** Adds the sample's vectors up, in its order, so that equal papers give equal sums. */
export function sumMeaning(input: MeaningInput): SummedMeaning {
  const { sample, declared, base, regressed } = input;
  const reading = { abstractWords: (base ?? input.reading).abstractWords };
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

  const all = new Float32Array((sample.length + (input.neighbours?.length ?? 0)) * VECTOR_LENGTH);
  const papers = new Map<Example, Summed>();
  function embed(example: Example): Summed {
    const start = papers.size * VECTOR_LENGTH;
    const summed = { vector: all.subarray(start, start + VECTOR_LENGTH), neighbour: undefined };
    embedder.embed(example.features, summed.vector, reading);
    papers.set(example, summed);
    return summed;
  }

  const batch = kernel.newVectors(OUTERS);
  function addBatch(examples: readonly Example[]): void {
    kernel.floats.fill(0, batch >> 2, (batch >> 2) + OUTERS * VECTOR_LENGTH);
    for (let i = 0; i < examples.length; i++) {
      const copy = batch + i * VECTOR_BYTES;
      kernel.floats.set(embed(examples[i]!).vector, copy >> 2);
      for (const name of examples[i]!.labels) {
        const label = labelOf(foldLabel(name));
        label.papers++;
        call.addScaled(label.address, copy, 1);
      }
    }
    if (regressed) call.addOuters(squares, batch);
  }
  for (let i = 0; i < sample.length; i += OUTERS) addBatch(sample.slice(i, i + OUTERS));

  const neighbours = input.neighbours?.map((example, place): Neighbour => {
    const summed = papers.get(example) ?? embed(example);
    summed.neighbour = place;
    return [packVector(summed.vector, 1), ...example.labels.map(foldLabel)];
  });

  const matrix = kernel.floats.subarray(squares >> 2, (squares + RIDGE_SIZE * VECTOR_BYTES) >> 2);
  const width = regressed ? 2 : 1;
  const sums: MeaningSums = {
    table: MEANING_VERSION,
    ...reading,
    labels: [...labels]
      .sort(([a], [b]) => compareText(a, b))
      .map(([key, { papers, address }]) => [
        key,
        papers,
        packVector(kernel.vectorAt(address), width),
      ]),
    declared: describe(declared, base, embedder),
    ...(regressed && { squares: packSquares(matrix) }),
    ...(neighbours && { neighbours }),
  };
  return { sums, papers };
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
