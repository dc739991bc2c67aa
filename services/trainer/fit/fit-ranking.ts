import { centre } from "../../../shared/model/blend/scores.js";
import { VIEWS } from "../../../shared/model/blend/views.js";
import { type BlendWeights, byLabel, ROWS } from "../../../shared/model/blend/weights.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import { fitInputs } from "./fit-inputs.js";
import { applyLinks, fitLinks } from "./fit-links.js";
import type { HeldOut, ScoredPaper } from "./held-out.js";

/** With more labels, the sample is too thin for a weight between every two. */
const MOST_LINKED_LABELS = 40;

export type Ranking = Pick<BlendWeights, "inputs" | "labels" | "biases" | "links" | "offsets">;

/**
 * Fits the input weights and the biases, and then the links with those held fixed. `labels` are the
 * ones to give a bias. What `start` has is held `firmness` times harder than usual.
 */
export function fitRanking(
  heldOut: HeldOut,
  labels: readonly Label[],
  start: BlendWeights,
  { firmness, isTempered }: { firmness: number; isTempered: boolean },
): { ranking: Ranking; scored: ScoredPaper[] } {
  const { groups, width } = heldOut;
  const before = byLabel(start, labels);
  const isLinked = labels.length > 0 && labels.length <= MOST_LINKED_LABELS;
  const labelFirmness = before.isFitted.map((isFitted) => (isFitted ? firmness : 1));

  function startRow(row: number): number[] {
    const weights = groups.flatMap((group) =>
      Array.from({ length: VIEWS }, (_, view) => start.inputs[group]?.[row * VIEWS + view] ?? 0),
    );
    const biases = before.biasRow(row);
    if (row > 0 || isLinked) return [...weights, ...biases];
    return [...weights, ...biases.map((bias, label) => bias + before.offsets[label]!)];
  }
  const { rows, scored } = fitInputs(heldOut, {
    rows: Array.from({ length: ROWS }, (_, row) => startRow(row)),
    firmness: [...Array(width).fill(firmness), ...labelFirmness],
    correctsBiases: isLinked,
    isTempered,
  });

  const ranking: Ranking = {
    inputs: { ...start.inputs },
    labels: labels.map(({ key }) => key),
    biases: rows.flatMap((row) => row.slice(width)),
    links: [],
    offsets: [],
  };
  for (const [place, group] of groups.entries()) {
    ranking.inputs[group] = rows.flatMap((row) => row.slice(place * VIEWS, (place + 1) * VIEWS));
  }
  if (!isLinked) return { ranking, scored };

  for (const { scores } of scored) centre(scores);
  const prior = { links: before.links(), offsets: before.offsets, firmness: labelFirmness };
  const fitted = fitLinks(scored, prior);
  const centred = new Float64Array(labels.length);
  for (const { scores } of scored) {
    centred.set(scores);
    applyLinks(centred, fitted, scores);
  }
  return {
    ranking: { ...ranking, links: [...fitted.links], offsets: [...fitted.offsets] },
    scored,
  };
}
