// Sums papers into the cells of a segment. Their features are dealt out to the table's parts first,
// so that each sort fits in the processor's cache. An entry:
//
//     | label << 1 | 1 if it is taken away : u32 | key: u32 |

import { allocate, allocateZeros } from "../../../kernel/arena";
import { startOfKind } from "../../../kernel/features";
import { KEY_BITS, KEY_MASK, PART_BITS } from "../layout";
import { CELL_BYTES, setCells } from "./cells";
import { advance, sizesToStarts, sortEntries } from "./sort";

let kinds = 0;
/** For each part: the bytes of its entries and, once they are dealt, their end. */
let parts: usize = 0;
let entries: usize = 0;
let spare: usize = 0;
let cells: usize = 0;

export function startDelta(kindCount: i32): void {
  kinds = kindCount;
  parts = allocateZeros((4 * kinds) << PART_BITS);
}

export function countPaper(features: usize): void {
  for (let kind = 0; kind < kinds; kind++) {
    const end = startOfKind(features, kind + 1);
    for (let at = startOfKind(features, kind); at < end; at += 4) {
      advance(partOf(kind, load<u32>(at)));
    }
  }
}

export function makeRoom(): void {
  let total: usize = 0;
  let largest: usize = 0;
  for (let part = 0; part < kinds << PART_BITS; part++) {
    total += load<usize>(parts + 4 * part);
    largest = max(largest, load<usize>(parts + 4 * part));
  }
  entries = allocate(total);
  spare = allocate(largest);
  cells = allocate(largest + largest / 2);
  sizesToStarts(parts, kinds << PART_BITS, entries);
}

/** Papers must come label by label, so that the stable sort leaves equal cells together. */
export function dealPaper(features: usize, label: u32, sign: i32): void {
  const value = u64((label << 1) | u32(sign < 0));
  for (let kind = 0; kind < kinds; kind++) {
    const end = startOfKind(features, kind + 1);
    for (let at = startOfKind(features, kind); at < end; at += 4) {
      const hash = load<u32>(at);
      const key = hash & KEY_MASK;
      store<u64>(advance(partOf(kind, hash)), (u64(key) << 32) | value);
    }
  }
}

/** Lists the part's cells. */
export function sumPart(part: i32): void {
  const start = part === 0 ? entries : load<usize>(parts + 4 * part - 4);
  const bytes = load<usize>(parts + 4 * part) - start;
  const sorted = sortEntries(start, bytes, spare);
  const end = sorted + bytes;
  let to = cells;
  let amount = 0;
  for (let at = sorted; at < end; at += 8) {
    const entry = load<u64>(at);
    amount += 1 - 2 * i32(entry & 1);
    store<u32>(to, u32(entry >> 32));
    store<u32>(to, u32(entry) >> 1, 4);
    store<i32>(to, amount, 8);
    // The ends of cells cannot be predicted, so this counts with 0 and 1 instead of branching.
    const endsCell = i32((entry ^ load<u64>(at, 8)) > 1) | i32(at + 8 === end);
    to += CELL_BYTES * (endsCell & i32(amount !== 0));
    amount &= endsCell - 1;
  }
  setCells(cells, to);
}

function partOf(kind: i32, hash: u32): usize {
  return parts + 4 * ((kind << PART_BITS) | (hash >> KEY_BITS));
}
