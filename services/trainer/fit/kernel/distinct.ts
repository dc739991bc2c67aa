// Numbers hashes in the order in which they first come.

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";

/** Each slot holds a hash and its number plus 1. */
let slots: usize = 0;
let slotBits: u32 = 0;
/** A channel and a hash for each number. */
let hashes: usize = 0;
let channel: u32 = 0;
let count: u32 = 0;

/** Gives the place where the distinct hashes will be listed. */
export function startDistinct(most: u32, ofChannel: u32): usize {
  hashes = allocate(8 * most);
  channel = ofChannel;
  count = 0;
  makeSlots(10);
  return hashes;
}

export function countDistinct(): u32 {
  return count;
}

/** Replaces each hash by its number. */
export function numberHashes(start: usize, end: usize): void {
  for (let at = start; at < end; at += 4) {
    const hash = load<u32>(at);
    const slot = find(hash);
    if (load<u32>(slot, 4) === 0) {
      store<u32>(hashes + 8 * count, channel);
      store<u32>(hashes + 8 * count, hash, 4);
      fill(slot, count++);
    }
    store<u32>(at, load<u32>(slot, 4) - 1);
    if (count >> (slotBits - 1) !== 0) makeSlots(slotBits + 2);
  }
}

function find(hash: u32): usize {
  let index = hash >> (32 - slotBits);
  while (load<u32>(slots + 8 * index, 4) !== 0 && load<u32>(slots + 8 * index) !== hash) {
    index = (index + 1) & ((1 << slotBits) - 1);
  }
  return slots + 8 * index;
}

function fill(slot: usize, place: u32): void {
  store<u32>(slot, load<u32>(hashes + 8 * place, 4));
  store<u32>(slot, place + 1, 4);
}

function makeSlots(bits: u32): void {
  slotBits = bits;
  slots = allocateZeros(8 << bits);
  for (let place: u32 = 0; place < count; place++)
    fill(find(load<u32>(hashes + 8 * place, 4)), place);
}
