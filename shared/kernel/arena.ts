// A kernel's memory is one stack: `allocate` takes from its top, and `releaseFrom` gives back.

declare function memoryGrew(): void;
declare function memoryIsFull(): void;

const PAGE_BITS = 16;
/** Loops read and write whole vectors, so they may pass the end of a block by this much. */
const SLACK = 128;

let top: usize = alignUp(__heap_base);
let end: u64 = 0;

/** A block that starts on a vector's boundary. It holds whatever was there before. */
export function allocate(bytes: usize): usize {
  const start = top;
  const needed = u64(start) + u64(bytes) + SLACK;
  if (needed > end) growTo(needed);
  top = alignUp(start + bytes);
  return start;
}

export function allocateZeros(bytes: usize): usize {
  const start = allocate(bytes);
  memory.fill(start, 0, bytes);
  return start;
}

/** Gives back the block at `address`, and all later ones. */
export function releaseFrom(address: usize): void {
  top = alignUp(address);
}

function alignUp(address: usize): usize {
  return (address + 15) & ~15;
}

function growTo(bytes: u64): void {
  const missing = i32(bytes >> PAGE_BITS) + 1 - memory.size();
  // Growing is slow, and pages cost nothing until they are touched.
  const generous = missing + (memory.size() >> 1);
  if (missing > 0 && memory.grow(generous) < 0 && memory.grow(missing) < 0) memoryIsFull();
  end = u64(memory.size()) << PAGE_BITS;
  memoryGrew();
}
