import { mix32 } from "./murmur.js";

/** A seeded stream of numbers in [0, 1): a Weyl sequence passed through MurmurHash3's finaliser. */
export function seededRandom(seed: number): () => number {
  let state = mix32(seed) | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return mix32(state) / 2 ** 32;
  };
}
