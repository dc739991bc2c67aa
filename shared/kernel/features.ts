// A paper's features in a kernel's memory, laid out as `Features` in shared/features.ts.

/** Their places in `KINDS`. */
export enum Kind {
  Keyword = 0,
  Author = 1,
  Pair = 2,
  Venue = 3,
  Abstract = 4,
  Bigram = 5,
  Stem = 6,
  VenueWord = 7,
  Count = 9,
}

/** The address where the hashes of one kind start, and those of the kind before it end. */
export function startOfKind(features: usize, kind: u32): usize {
  return features + 4 * load<u32>(features + 4 * kind);
}
