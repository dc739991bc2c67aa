// The log loss after the links. Parameters and sums are 64-bit numbers: the links, at
// `from * labels + to`, and then an offset for each label. Every paper has all labels.

import { allocateZeros } from "../../../../shared/kernel/arena";
import { get } from "../../../../shared/kernel/doubles";
import { addProduct, addScaledFloats, dotFloats } from "../../../../shared/kernel/floats";
import { allocateRow, labelCount, Paper, paperAt, wholeVectors } from "./papers";
import { carry, softmaxLoss, toSlopes } from "./softmax";

/** A paper with a smaller loss adds nothing to the gradient. */
const VANISHING = 1e-6;

let rowBytes: usize = 0;
/** The parameters and a block's sums, as 32-bit numbers in rows of whole vectors. */
let links: usize = 0;
let blockSums: usize = 0;
let sums: usize = 0;
let chances: usize = 0;

/** Gives the place of the sums. */
export function startLinks(parameters: usize): usize {
  rowBytes = wholeVectors(4 * labelCount);
  links = allocateZeros(rowBytes * (labelCount + 1));
  blockSums = allocateZeros(rowBytes * (labelCount + 1));
  sums = allocateZeros(8 * labelCount * (labelCount + 1));
  chances = allocateRow();
  for (let row = 0; row <= labelCount; row++) {
    for (let to = 0; to < labelCount; to++) {
      store<f32>(links + rowBytes * row + 4 * to, f32(get(parameters, row * labelCount + to)));
    }
  }
  return sums;
}

/** Gives the sum of each paper's mean square. */
export function centreScores(from: usize, to: usize): f64 {
  let squares: f64 = 0;
  for (let listed = from; listed < to; listed += 4) {
    const scores = paperAt(listed).scores;
    const end = scores + 4 * labelCount;
    let sum: f32 = 0;
    for (let at = scores; at < end; at += 4) sum += load<f32>(at);
    for (let at = scores; at < end; at += 4) store<f32>(at, load<f32>(at) - sum / f32(labelCount));
    squares += dotFloats(scores, scores, labelCount);
  }
  return squares / labelCount;
}

/** Adds the slopes to the sums, and gives the loss. */
export function addLinkedLosses(from: usize, to: usize): f64 {
  let loss: f64 = 0;
  for (let at = from; at < to; at += 4) {
    const paper = paperAt(at);
    link(paper);
    const own = softmaxLoss(chances, paper);
    loss += own;
    if (own < VANISHING) continue;
    toSlopes(chances, paper, 1);
    addRows(paper, false);
  }
  carryRows();
  return loss;
}

/** Adds the loss's second derivative by each parameter to the sums. */
export function addLinkedCurvatures(from: usize, to: usize): void {
  for (let listed = from; listed < to; listed += 4) {
    const paper = paperAt(listed);
    link(paper);
    softmaxLoss(chances, paper);
    const mass = paper.weight * f32(paper.truthCount);
    for (let at = chances; at < chances + 4 * labelCount; at += 4) {
      store<f32>(at, mass * load<f32>(at) * (1 - load<f32>(at)));
    }
    addRows(paper, true);
  }
  carryRows();
}

export function applyLinks(from: usize, to: usize): void {
  for (let at = from; at < to; at += 4) {
    link(paperAt(at));
    memory.copy(paperAt(at).scores, chances, rowBytes);
  }
}

/** Leaves the linked scores in `chances`. */
function link(paper: Paper): void {
  const scores = paper.scores;
  const offsets = links + rowBytes * labelCount;
  for (let column: usize = 0; column < rowBytes; column += 16) {
    let sum = f32x4.add(v128.load(scores + column), v128.load(offsets + column));
    for (let row = links, at = scores; row < offsets; row += rowBytes, at += 4) {
      sum = addProduct(sum, v128.load(row + column), v128.load32_splat(at));
    }
    v128.store(chances + column, sum);
  }
}

/** Adds `chances` to each row of the sums, times the score that the row lends or its square. */
function addRows(paper: Paper, isSquared: bool): void {
  for (let row = 0; row <= labelCount; row++) {
    const lent: f32 = row < labelCount ? load<f32>(paper.scores + 4 * row) : 1;
    addScaledFloats(
      blockSums + rowBytes * row,
      chances,
      isSquared ? lent * lent : lent,
      labelCount,
    );
  }
}

function carryRows(): void {
  for (let row = 0; row <= labelCount; row++) {
    carry(blockSums + rowBytes * row, sums + 8 * labelCount * row, labelCount);
  }
}
