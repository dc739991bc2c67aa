import { setImmediate as nextTurn } from "node:timers/promises";
import { PapersortError } from "../../../errors.js";
import { type BlendWeights, readWeights } from "../../../model/blend/weights.js";
import { Counts } from "../../../model/counts/counts.js";
import { openSegment } from "../../../model/counts/segment.js";
import { createModel, type Model, type Status, statusOf } from "../../../model/model.js";
import { decodeModel } from "../../../model/model-file.js";
import type { DeploymentLink } from "../options.js";
import { attachedWeights, chainsOf, type Manifest, type Stretch, wholeChain } from "./manifest.js";
import type { Published } from "./model-notes.js";
import { readSegments } from "./pieces.js";

/** Builds a manifest's model from nothing, a segment at a time, so that other work goes on. */
export async function loadManifest(
  link: DeploymentLink,
  published: Published,
  weights = weightsOf(published),
): Promise<Model> {
  const { manifest } = published;
  const counts = originCounts(published);
  for await (const segment of countSegments(link, chainsOf(manifest).map(wholeChain))) {
    counts.apply(segment);
    await nextTurn();
  }
  return checkedModel(counts, weights, manifest);
}

/** Labels that are too many for the manifest are added up from the headers of its segments. */
export async function loadStatus(link: DeploymentLink, published: Published): Promise<Status> {
  const { status } = published.manifest;
  if (status.labels) return { ...status, labels: status.labels };
  const counts = originCounts(published);
  for await (const segment of countSegments(link, chainsOf(published.manifest).map(wholeChain))) {
    for (const [spelling, papers] of openSegment(segment).header.spellings) {
      counts.labels.add(spelling, papers);
    }
  }
  const { labels } = statusOf(createModel(counts, weightsOf(published), status.settings));
  return { ...status, labels };
}

export function weightsOf({ manifest, attachments }: Published): BlendWeights {
  const { weights } = manifest;
  return readWeights(
    "hash" in weights ? JSON.parse(attachments.read(weights).toString()) : weights,
  );
}

export function haveSameWeights(a: Manifest, b: Manifest): boolean {
  const hash = attachedWeights(a)?.hash;
  return hash !== undefined && hash === attachedWeights(b)?.hash;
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
export function checkedModel(counts: Counts, weights: BlendWeights, { status }: Manifest): Model {
  const { digest, settings, from } = status;
  if (counts.digest === digest) return { ...createModel(counts, weights, settings), from };
  throw new PapersortError(
    "damaged",
    `The segments of model ${status.model} add up to digest ${counts.digest}, not ${digest}; restart the trainers, which publishes them again.`,
  );
}

/** What the chains are added to. */
function originCounts({ manifest, attachments }: Published): Counts {
  const origin = manifest.pruned ? undefined : manifest.setup?.origin;
  return origin
    ? decodeModel(attachments.read(origin.file), origin.from.name).model.counts
    : new Counts();
}
