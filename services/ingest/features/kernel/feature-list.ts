// One paper's distinct hashes, kind after kind, laid out as `Features` in shared/features.ts.

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";
import { hashBytes } from "../../../../shared/kernel/murmur";

const USUAL_ROOM: u32 = 512;
const SLOTS_A_FEATURE: u32 = 4;

export let features: usize = 0;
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
/** A span and its hash. */
const single = memory.data(12, 8);

export function startList(indexLength: u32, hashBits: u32): void {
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

export function sourcesAt(): usize {
  return sources;
}

export function addBytes(start: usize, end: usize): void {
  store<u64>(single, (u64(end) << 32) | u64(start));
  store<u32>(single, hashBytes(start, end, kind + 1), 8);
  addHashes(single + 8, single, 1);
}

/** `spans` has the start and end of each hash's bytes. */
export function addHashes(hashes: usize, spans: usize, count: u32): void {
  while (length + count >= room) grow();
  // Locals, as globals would be read anew after every store.
  const list = features;
  const listSources = sources;
  const slots = seen;
  const lastSlot = room * SLOTS_A_FEATURE - 1;
  const first = kindStart;
  const bits = mask;
  let end = length;
  for (let i: u32 = 0; i < count; i++) {
    const hash = load<u32>(hashes + 4 * i) & bits;
    let slot = hash >> clz(lastSlot);
    let place = load<u32>(slots + 4 * slot);
    // Whether a word is a repeat cannot be predicted, so only a collision takes a branch.
    while (u32(place >= first) & u32(load<u32>(list + 4 * place) !== hash)) {
      slot = (slot + 1) & lastSlot;
      place = load<u32>(slots + 4 * slot);
    }
    const isNew = u32(place < first);
    store<u32>(slots + 4 * slot, place + ((end - place) & -isNew));
    store<u32>(list + 4 * end, hash);
    store<u64>(listSources + 8 * end, load<u64>(spans + 8 * i));
    end += isNew;
  }
  length = end;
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
  const ofKind = length - kindStart;
  makeRoom(2 * room);
  memory.copy(features, oldFeatures, 4 * kindStart);
  memory.copy(sources, oldSources, 8 * kindStart);
  length = kindStart;
  addHashes(oldFeatures + 4 * kindStart, oldSources + 8 * kindStart, ofKind);
}
