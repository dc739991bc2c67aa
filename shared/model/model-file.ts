import { type Format, seal, unseal } from "../envelope.js";
import { type FeatureSettings, reconcileSettings } from "../settings.js";
import type { BlendWeights } from "./blend/weights.js";
import { encodeCounts } from "./counts/base.js";
import { Counts } from "./counts/counts.js";
import { createModel, type Model } from "./model.js";

/** A whole model in one envelope. The body is its base segments, end to end. */
export const MODEL_FILE: Format = { magic: "PSmd", version: 1 };

interface Header {
  settings: FeatureSettings;
  weights: BlendWeights;
  method?: string;
  segmentLengths: number[];
}

export interface SavedModel {
  model: Model;
  /** The scorer to use unless the user chooses another. */
  method?: string;
}

export function encodeModel({ model, method }: SavedModel): Buffer {
  const segments = [...encodeCounts(model.counts)];
  const { settings, weights } = model;
  const segmentLengths = segments.map((segment) => segment.length);
  return seal(MODEL_FILE, { settings, weights, method, segmentLengths } satisfies Header, segments);
}

/** `name` names the file in errors. */
export function decodeModel(bytes: Uint8Array, name: string): SavedModel {
  const what = `The model file ${name}`;
  const remedy = "copy it again, or make one with `papersort save`";
  const { header, body } = unseal<Header>(MODEL_FILE, bytes, what, remedy);
  const settings = reconcileSettings(header.settings, {}, what);
  const counts = new Counts();
  let start = 0;
  for (const length of header.segmentLengths) {
    counts.apply(body.subarray(start, start + length));
    start += length;
  }
  return { model: createModel(counts, header.weights, settings), method: header.method };
}
