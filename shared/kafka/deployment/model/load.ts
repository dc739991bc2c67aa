import { setImmediate as nextTurn } from "node:timers/promises";
import { PapersortError } from "../../../errors.js";
import { readWeights } from "../../../model/blend/weights.js";
import { Counts } from "../../../model/counts/counts.js";
import { createModel, type Model } from "../../../model/model.js";
import type { DeploymentLink } from "../options.js";
import { type Manifest, type Stretch, wholeChain } from "./manifest.js";
import { readSegments } from "./pieces.js";

/** Builds a manifest's model from nothing, a segment at a time, so that other work goes on. */
export async function loadManifest(link: DeploymentLink, manifest: Manifest): Promise<Model> {
  const counts = new Counts();
  for await (const segment of countSegments(link, manifest.cuts.map(wholeChain))) {
    counts.apply(segment);
    await nextTurn();
  }
  return checkedModel(counts, manifest);
}

export async function* countSegments(
  link: DeploymentLink,
  stretches: Stretch[],
): AsyncGenerator<Uint8Array> {
  for (const stretch of stretches) {
    for await (const { kind, bytes } of readSegments(link, stretch)) {
      if (kind === "counts") yield bytes;
    }
  }
}

/** The last guard against scoring with part of a snapshot. */
export function checkedModel(counts: Counts, { weights, status }: Manifest): Model {
  if (counts.digest === status.digest)
    return createModel(counts, readWeights(weights), status.settings);
  throw new PapersortError(
    "damaged",
    `The segments of model ${status.model} add up to digest ${counts.digest}, not ${status.digest}; restart the trainers, which publishes them again.`,
  );
}
