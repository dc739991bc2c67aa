// One paper's distinct hashes, kind after kind, laid out as `Features` in shared/features.ts.

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";
import { hashBytes } from "../../../../shared/kernel/murmur";

const USUAL_ROOM: u32 = 512;
const SLOTS_A_FEATURE: u32 = 4;

let features: usize = 0;
/** For each feature, the start and end of the bytes that it was made from. */
let sources: usize = 0;
/** A hash set of places in `features`. Those before the kind's start count as empty slots. */
let seen: usize = 0;
let room: u32 = 0;
let length: u32 = 0;
let kind: i32 = -1;
let kindStart: u32 = 0;
/** Cutting a hash keeps its top bits in place, as those spread features over the count table. */
let mask: u32 = 0;

export function startPaper(indexLength: u32, hashBits: u32): void {
  makeRoom(USUAL_ROOM);
  length = indexLength;
  kind = -1;
  mask = -1 << (32 - hashBits);
}

/** Kinds must come in ascending order. */
export function startKind(next: i32): void {
  while (kind < next) store<u32>(features + 4 * ++kind, length);
  kindStart = length;
}

export function featuresAt(): usize {
  return features;
}

export function sourcesAt(): usize {
  return sources;
}

export function addBytes(start: usize, end: usize): void {
  addHash(hashBytes(start, end, kind + 1), start, end);
}

export function addHash(fullHash: u32, start: usize, end: usize): void {
  const hash = fullHash & mask;
  const slot = find(hash);
  if (load<u32>(slot) >= kindStart) return;
  store<u32>(slot, length);
  store<u32>(features + 4 * length, hash);
  store<usize>(sources + 8 * length, start);
  store<usize>(sources + 8 * length, end, 4);
  if (++length === room) grow();
}

/** The hash's slot, or the empty one where it would go. */
function find(hash: u32): usize {
  const slots = room * SLOTS_A_FEATURE;
  let slot = hash >> (clz(slots) + 1);
  let place = load<u32>(seen + 4 * slot);
  while (place >= kindStart && load<u32>(features + 4 * place) !== hash) {
    slot = (slot + 1) & (slots - 1);
    place = load<u32>(seen + 4 * slot);
  }
  return seen + 4 * slot;
}

function makeRoom(size: u32): void {
  room = size;
  features = allocate(4 * room);
  sources = allocate(8 * room);
  seen = allocateZeros(4 * SLOTS_A_FEATURE * room);
}

function grow(): void {
  const oldFeatures = features;
  const oldSources = sources;
  makeRoom(2 * room);
  memory.copy(features, oldFeatures, 4 * length);
  memory.copy(sources, oldSources, 8 * length);
  for (let place = kindStart; place < length; place++) {
    store<u32>(find(load<u32>(features + 4 * place)), place);
  }
}
