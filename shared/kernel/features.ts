// A paper's features in a kernel's memory, laid out as `Features` in shared/features.ts.

/** The address where the hashes of one kind start, and those of the kind before it end. */
export function startOfKind(features: usize, kind: u32): usize {
  return features + 4 * load<u32>(features + 4 * kind);
}
