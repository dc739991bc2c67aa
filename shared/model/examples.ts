import { type Example, featureBlocks, featuresFromBytes, featuresToBytes } from "../features.js";

/** How an envelope's header lists an example. Its features lie in the body, in the same order. */
export type ExampleEntry = [key: string, labels: string | string[], bytes: number];

export function packExamples(examples: readonly Example[]) {
  return {
    entries: examples.map(
      ({ key, labels, features }): ExampleEntry => [key, labels, features.byteLength],
    ),
    body: examples.map(({ features }) => featuresToBytes(features)),
  };
}

export function unpackExamples(entries: readonly ExampleEntry[], body: Uint8Array): Example[] {
  const allocate = featureBlocks();
  let at = 0;
  return entries.map(([key, labels, length]) => {
    at += length;
    const features = featuresFromBytes(body.subarray(at - length, at), allocate)!;
    return { key, labels: typeof labels === "string" ? [labels] : labels, features };
  });
}
