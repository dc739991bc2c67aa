import { KINDS } from "../../features.js";
import type { CountsKernel } from "./counts-kernel.js";
import { PART_BITS } from "./layout.js";
import type { TablePart } from "./table-part.js";

/** A segment's body, and the id of each of its labels. */
export interface Addend {
  body: Uint8Array;
  ids: Int32Array;
}

/** What the added cells came to. */
export interface Tally {
  digest: Int32Array;
  /** At `kind * labels + label id`. */
  masses: Float64Array;
}

/** The addresses of an addend's next run, its end and its ids. */
interface Cursor {
  at: number;
  end: number;
  ids: number;
}

/** Leaves room for the deltas that follow a base. */
const FIRST_LOAD = 0.65;

/** Adds segments part by part, so that each takes its share of all while it is in the cache. */
export function addSegments(
  kernel: CountsKernel,
  parts: readonly TablePart[],
  addends: readonly Addend[],
  labelHashes: Int32Array,
  sign: number,
): Tally {
  const { call } = kernel;
  const labelCount = labelHashes.length / 2;
  const hashes = kernel.put(labelHashes);
  const digest = call.allocateZeros(8);
  const masses = call.allocateZeros(8 * KINDS.length * labelCount);

  for (const { part, cells } of sumByPart(kernel, addends, labelCount, sign)) {
    call.tally(part, hashes, digest, masses + 8 * labelCount * (part >> PART_BITS));
    addCells(kernel, parts[part]!, cells, labelCount);
  }
  return {
    digest: kernel.ints.slice(digest / 4, digest / 4 + 2),
    masses: kernel.doubles.slice(masses / 8, masses / 8 + KINDS.length * labelCount),
  };
}

/** Makes each part's sum the kernel's list of cells in turn, and gives the list's address. */
export function* sumByPart(
  kernel: CountsKernel,
  addends: readonly Addend[],
  labelCount: number,
  sign: number,
): Generator<{ part: number; cells: number }> {
  const { call } = kernel;
  const waiting: Cursor[][] = [];
  function queue(cursor: Cursor): void {
    if (cursor.at >= cursor.end) return;
    const part = call.partOfRun(cursor.at);
    waiting[part] ??= [];
    waiting[part].push(cursor);
  }
  for (const { body, ids } of addends) {
    const at = kernel.put(body);
    queue({ at, end: at + body.length, ids: kernel.put(ids) });
  }

  for (let part = 0; part < waiting.length; part++) {
    const cursors = waiting[part];
    if (!cursors) continue;
    const start = call.startCells();
    for (const cursor of cursors) {
      cursor.at = call.readRun(cursor.at, cursor.end, cursor.ids, sign);
      queue(cursor);
    }
    yield { part, cells: cursors.length > 1 ? call.combine(labelCount) : start };
    call.releaseFrom(start);
  }
}

function addCells(kernel: CountsKernel, part: TablePart, cells: number, labelCount: number): void {
  const { call } = kernel;
  const rows = call.countRows();
  if (part.size > 0) {
    part.reserve(rows);
    part.addCells(kernel.ints, cells / 4, cells / 4 + 3 * call.cellCount(), labelCount);
    return;
  }
  const slotCount = Math.ceil(rows / FIRST_LOAD) + 1;
  const slots = call.allocateZeros(8 * slotCount) / 4;
  const pool = call.allocate(4 + 12 * call.cellCount()) / 4;
  const poolLength = call.layOut(4 * slots, slotCount, 4 * pool);
  part.adopt({
    slots: kernel.ints.slice(slots, slots + 2 * slotCount),
    pool: kernel.ints.slice(pool, pool + poolLength),
    size: rows,
  });
}
