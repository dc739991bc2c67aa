import { VIEWS } from "../../../shared/model/blend/views.js";
import { type BlendWeights, byLabel, ROWS } from "../../../shared/model/blend/weights.js";
import type { Label } from "../../../shared/model/counts/labels.js";
import { fitInputs } from "./fit-inputs.js";
import { fitLinks } from "./fit-links.js";
import type { HeldOut } from "./held-out.js";

/** With more labels, the sample is too thin for a weight between every two. */
export const MOST_LINKED_LABELS = 40;

export type Ranking = Pick<BlendWeights, "inputs" | "labels" | "biases" | "links" | "offsets">;

/**
 * Fits the input weights and the biases, and then the links with those held fixed. `labels` are the
 * ones to give a bias. What `start` has is held `firmness` times harder than usual. It leaves the
 * papers scored.
 */
export function fitRanking(
  heldOut: HeldOut,
  labels: readonly Label[],
  start: BlendWeights,
  { firmness, isTempered }: { firmness: number; isTempered: boolean },
): Ranking {
  const { groups } = heldOut;
  const { width } = heldOut.list.kernel;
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
  const rows = fitInputs(heldOut, {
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
  if (!isLinked) return ranking;

  const prior = { links: before.links(), offsets: before.offsets, firmness: labelFirmness };
  const { links, offsets } = fitLinks(heldOut.list, prior);
  return { ...ranking, links: [...links], offsets: [...offsets] };
}
