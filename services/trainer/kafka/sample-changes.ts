import { type Format, seal, unseal } from "../../../shared/envelope.js";
import type { Example } from "../../../shared/features.js";
import { FORMAT_VERSIONS } from "../../../shared/formats.js";
import { type ExampleEntry, packExamples, unpackExamples } from "../../../shared/model/examples.js";

/**
 * Changes to a partition's share of the blend's sample, in an envelope:
 *
 *     header  { removed: [key], added: [[key, label, bytes of features]] }
 *     body    the features of each added paper
 *
 * Version 2 has a list of labels in place of the one.
 */
const SAMPLE: Format = { magic: "PSsm", version: FORMAT_VERSIONS.sample };

interface Header {
  removed: string[];
  added: ExampleEntry[];
}

export interface SampleChanges {
  removed: string[];
  /** New papers, and papers that have changed. */
  added: Example[];
}

export function encodeSampleChanges({ removed, added }: SampleChanges): Buffer {
  const { entries, body } = packExamples(added);
  return seal(SAMPLE, { removed, added: entries } satisfies Header, body);
}

export function decodeSampleChanges(bytes: Uint8Array): SampleChanges {
  const { header, body } = unseal<Header>(SAMPLE, bytes, "A segment of the blend's sample");
  return { removed: header.removed, added: unpackExamples(header.added, body) };
}
