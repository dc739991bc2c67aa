import { type Format, seal, unseal } from "../../../shared/envelope.js";
import { type Example, featuresFromBytes, featuresToBytes } from "../../../shared/features.js";

/**
 * Changes to a partition's share of the blend's sample, in an envelope:
 *
 *     header  { removed: [key], added: [[key, label, bytes of features]] }
 *     body    the features of each added paper
 */
const SAMPLE: Format = { magic: "PSsm", version: 1 };

interface Header {
  removed: string[];
  added: [key: string, label: string, bytes: number][];
}

export interface SampleChanges {
  removed: string[];
  /** New papers, and papers that have changed. */
  added: Example[];
}

export function encodeSampleChanges({ removed, added }: SampleChanges): Buffer {
  const header: Header = {
    removed,
    added: added.map(({ key, label, features }) => [key, label, features.byteLength]),
  };
  return seal(
    SAMPLE,
    header,
    added.map(({ features }) => featuresToBytes(features)),
  );
}

export function decodeSampleChanges(bytes: Uint8Array): SampleChanges {
  const { header, body } = unseal<Header>(SAMPLE, bytes, "A segment of the blend's sample");
  let at = 0;
  const added = header.added.map(([key, label, length]) => {
    at += length;
    return { key, label, features: featuresFromBytes(body.subarray(at - length, at))! };
  });
  return { removed: header.removed, added };
}
