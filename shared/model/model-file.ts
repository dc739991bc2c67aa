import { type Format, seal, unseal } from "../envelope.js";
import { type Example, featuresToBytes } from "../features.js";
import { FORMAT_VERSIONS } from "../formats.js";
import { type FeatureSettings, reconcileSettings } from "../settings.js";
import { readWeights, type StoredWeights } from "./blend/weights.js";
import { encodeCounts } from "./counts/base.js";
import { Counts } from "./counts/counts.js";
import { type ExampleEntry, packExamples, unpackExamples } from "./examples.js";
import { createModel, type Model } from "./model.js";
import { rollFromBytes } from "./roll.js";

/**
 * A whole model in one envelope. The body is its base segments, end to end. Version 2 has today's
 * weights, and after the segments the features of the papers that it carries, and last its roll.
 */
export const MODEL_FILE: Format = { magic: "PSmd", version: FORMAT_VERSIONS.modelFile };

interface Header {
  settings: FeatureSettings;
  weights: StoredWeights;
  method?: string;
  segmentLengths: number[];
  sample?: ExampleEntry[];
  rollBytes?: number;
}

export interface SavedModel {
  model: Model;
  /** The scorer to use unless the user chooses another. */
  method?: string;
  /** See `carriedSample`. */
  sample?: Example[];
}

export function encodeModel({ model, method, sample = [] }: SavedModel): Buffer {
  const segments = [...encodeCounts(model.counts)];
  const { settings, weights, roll } = model;
  const segmentLengths = segments.map((segment) => segment.length);
  const { entries, body } = packExamples(sample);
  const header: Header = {
    settings,
    weights,
    method,
    segmentLengths,
    sample: entries,
    rollBytes: roll?.byteLength,
  };
  return seal(MODEL_FILE, header, [...segments, ...body, ...(roll ? [featuresToBytes(roll)] : [])]);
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
  const model = createModel(counts, readWeights(header.weights), settings);
  if (header.rollBytes !== undefined) {
    model.roll = rollFromBytes(body.subarray(body.length - header.rollBytes));
  }
  return {
    model,
    method: header.method,
    // Only a state that starts from the model needs it.
    get sample() {
      return unpackExamples(header.sample ?? [], body.subarray(start));
    },
  };
}
