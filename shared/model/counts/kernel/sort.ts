// A stable sort of 64-bit entries by the 26-bit key in their upper half.

const DIGIT_BITS = 9;
const DIGITS = 1 << DIGIT_BITS;
const PASSES = 3;
const FEW_BYTES: usize = 8 * 48;

const starts = memory.data(4 * DIGITS * PASSES, 16);

/** Gives the start of the sorted entries, which is `entries` or `spare`. */
export function sortEntries(entries: usize, bytes: usize, spare: usize): usize {
  if (bytes <= FEW_BYTES) {
    sortByInsertion(entries, bytes);
    return entries;
  }
  memory.fill(starts, 0, 4 * DIGITS * PASSES);
  for (let at = entries; at < entries + bytes; at += 8) {
    const key = load<u32>(at, 4);
    advance(counterOf(key, 0));
    advance(counterOf(key, 1));
    advance(counterOf(key, 2));
  }
  sortByDigit(entries, bytes, spare, 0);
  sortByDigit(spare, bytes, entries, 1);
  sortByDigit(entries, bytes, spare, 2);
  return spare;
}

/** Moves a counter on by one entry, and gives what it was. */
export function advance(counter: usize): usize {
  const before = load<usize>(counter);
  store<usize>(counter, before + 8);
  return before;
}

/** Turns each counter's size into the address where its entries start. */
export function sizesToStarts(counters: usize, count: i32, first: usize): void {
  let start = first;
  for (let i = 0; i < count; i++) {
    const size = load<usize>(counters + 4 * i);
    store<usize>(counters + 4 * i, start);
    start += size;
  }
}

function counterOf(key: u32, pass: u32): usize {
  return starts + 4 * (DIGITS * pass + ((key >> (DIGIT_BITS * pass)) & (DIGITS - 1)));
}

function sortByDigit(from: usize, bytes: usize, to: usize, pass: u32): void {
  sizesToStarts(counterOf(0, pass), DIGITS, to);
  for (let at = from; at < from + bytes; at += 8) {
    store<u64>(advance(counterOf(load<u32>(at, 4), pass)), load<u64>(at));
  }
}

function sortByInsertion(entries: usize, bytes: usize): void {
  for (let next = entries + 8; next < entries + bytes; next += 8) {
    const entry = load<u64>(next);
    let at = next;
    for (; at > entries && load<u32>(at - 4) > u32(entry >> 32); at -= 8) {
      store<u64>(at, load<u64>(at - 8));
    }
    store<u64>(at, entry);
  }
}
