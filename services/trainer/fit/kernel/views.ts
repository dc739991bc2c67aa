// Sums the views of papers' features on every label, one channel at a time. A feature's row has
// four views for other labels' papers, and four for a label's own. It is sparse or, with 0 cells, dense:
//
//     | cells | label | its views for others | its views for its own | label | …
//     | 0, in 16 bytes | each label's views for others | each label's views for its own |

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";
import { cellCount, countAt, rankAt, readRow, total } from "../../../../shared/kernel/rows";
import { Views } from "../../../../shared/kernel/views";
import { sumScale } from "../../../../shared/model/blend/damping";
import { numberHashes } from "./distinct";
import { labelCount, Paper, paperAt, width } from "./papers";

const CELL_BYTES = 36;

let forOthers: usize = 0;
let forOwn: usize = 0;
let leastTotal = 0;
let channel = 0;
let kind = 0;
/** Whether these are the hashes that the papers added to the counts, or the rest. */
let isLearned = false;
/** By label: 1 if it is one of the paper's. */
let owns: usize = 0;

export function setLists(paper: Paper, lists: usize, learnedEnds: usize): void {
  paper.lists = lists;
  paper.learnedEnds = learnedEnds;
}

export function setViews(others: usize, own: usize, least: i32): void {
  forOthers = others;
  forOwn = own;
  leastTotal = least;
}

export function startChannel(next: i32, countedKind: i32, learned: bool): void {
  channel = next;
  kind = countedKind;
  isLearned = learned;
  owns = allocateZeros(labelCount + 4);
}

function startOf(paper: Paper): usize {
  return paper.lists + 4 * load<u32>((isLearned ? paper.lists : paper.learnedEnds) + 4 * channel);
}

function endOf(paper: Paper): usize {
  return (
    paper.lists + 4 * load<u32>((isLearned ? paper.learnedEnds : paper.lists + 4) + 4 * channel)
  );
}

export function countHashes(from: usize, to: usize): u32 {
  let bytes: usize = 0;
  for (let at = from; at < to; at += 4) bytes += endOf(paperAt(at)) - startOf(paperAt(at));
  return u32(bytes / 4);
}

export function numberPapers(from: usize, to: usize): void {
  for (let at = from; at < to; at += 4) numberHashes(startOf(paperAt(at)), endOf(paperAt(at)));
}

/** Puts the address of each listed feature's views in the place of its channel, or 0 if it is not known. */
export function writeRows(from: usize, to: usize, rows: usize): void {
  for (let feature = from, row = rows; feature < to; feature += 8, row += 4) {
    store<usize>(feature, 0);
    if (load<i32>(row) === 0) continue;
    readRow(load<i32>(row));
    if (total - i32(isLearned) >= leastTotal) store<usize>(feature, writeRow());
  }
}

function writeRow(): usize {
  const isDense = 2 * cellCount > labelCount;
  const row = allocate(isDense ? 16 + 32 * labelCount : 4 + CELL_BYTES * cellCount);
  store<i32>(row, isDense ? 0 : cellCount);
  if (isDense && cellCount < labelCount) {
    for (let i = 0; i < 2 * labelCount; i++) v128.store(row + 16 * i, f32x4.splat(0), 16);
  }
  for (let own = 0; own < 2; own++) {
    const views = changetype<Views>(own ? forOwn : forOthers);
    views.setFeature(kind, total - i32(isLearned));
    for (let cell = 0; cell < cellCount; cell++) {
      const label = rankAt(cell);
      const sparse = row + 4 + CELL_BYTES * cell;
      if (!isDense) store<i32>(sparse, label);
      const at = isDense ? row + 16 * (1 + own * labelCount + label) : sparse + 4 + 16 * own;
      views.setCount(label, countAt(cell) - (own & i32(isLearned)));
      store<f32>(at, f32(views.first));
      store<f32>(at, f32(views.second), 4);
      store<f32>(at, f32(views.third), 8);
      store<f32>(at, f32(views.fourth), 12);
    }
  }
  return row;
}

/** `rows` is the list that `writeRows` has been through. */
export function addViews(from: usize, to: usize, rows: usize, column: i32): void {
  for (let at = from; at < to; at += 4) {
    const paper = paperAt(at);
    if (startOf(paper) === endOf(paper)) continue;
    markOwn(paper, 1);
    addPaper(paper, rows, paper.values + 4 * column);
    markOwn(paper, 0);
  }
}

function addPaper(paper: Paper, rows: usize, sums: usize): void {
  // The addresses of the known rows take the place of the numbers, and then those of the dense ones.
  const start = startOf(paper);
  let known = start;
  for (let at = start, end = endOf(paper); at < end; at += 4) {
    const row = load<usize>(rows + 8 * load<u32>(at));
    store<usize>(known, row);
    known += 4 * usize(row !== 0);
  }
  paper.knownInChannel += i32((known - start) / 4);
  let dense = start;
  for (let at = start; at < known; at += 4) {
    const row = load<usize>(at);
    store<usize>(dense, row + 16);
    if (load<u32>(row) === 0) dense += 4;
    else addSparse(row, sums);
  }
  if (dense > start)
    for (let label = 0; label < labelCount; label += 4) addDense(start, dense, label, sums);
}

function addSparse(row: usize, sums: usize): void {
  const end = row + 4 + CELL_BYTES * load<u32>(row);
  for (let cell = row + 4; cell < end; cell += CELL_BYTES) {
    const label = load<i32>(cell);
    addTo(sums, label, v128.load(cell + 16 * load<u8>(owns + label), 4));
  }
}

/** Four labels at a time, whose views share a line of the processor's cache. */
function addDense(rows: usize, end: usize, label: i32, sums: usize): void {
  const first = placeInDense(label);
  const second = placeInDense(label + 1);
  const third = placeInDense(label + 2);
  const fourth = placeInDense(label + 3);
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let at = rows; at < end; at += 4) {
    const row = load<usize>(at);
    a = f32x4.add(a, v128.load(row + first));
    b = f32x4.add(b, v128.load(row + second));
    c = f32x4.add(c, v128.load(row + third));
    d = f32x4.add(d, v128.load(row + fourth));
  }
  addTo(sums, label, a);
  if (label + 1 < labelCount) addTo(sums, label + 1, b);
  if (label + 2 < labelCount) addTo(sums, label + 2, c);
  if (label + 3 < labelCount) addTo(sums, label + 3, d);
}

function placeInDense(label: i32): usize {
  return 16 * (label + labelCount * load<u8>(owns + label));
}

function addTo(sums: usize, label: i32, views: v128): void {
  const at = sums + 4 * width * label;
  v128.store(at, f32x4.add(v128.load(at), views));
}

/** Centres the channel's sums over the labels, and scales them. See `sumScale` for `usual`. */
export function finishChannel(from: usize, to: usize, column: i32, usual: f64): void {
  for (let at = from; at < to; at += 4) {
    const paper = paperAt(at);
    const known = paper.knownInChannel;
    if (known === 0) continue;
    centre(paper.values + 4 * column, f32(sumScale(known, usual)));
    paper.known += known;
    paper.knownInChannel = 0;
  }
}

function centre(sums: usize, scale: f32): void {
  const end = sums + 4 * width * labelCount;
  let total = f32x4.splat(0);
  for (let at = sums; at < end; at += 4 * width) total = f32x4.add(total, v128.load(at));
  const mean = f32x4.div(total, f32x4.splat(f32(labelCount)));
  for (let at = sums; at < end; at += 4 * width) {
    v128.store(at, f32x4.mul(f32x4.sub(v128.load(at), mean), f32x4.splat(scale)));
  }
}

function markOwn(paper: Paper, mark: u8): void {
  for (let i = 0; i < paper.truthCount; i++) store<u8>(owns + paper.truth(i), mark);
}
