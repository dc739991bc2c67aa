// The log loss of held-out papers, with its derivatives. The parameters are the inputs' weights
// and then a bias for each label, or none where papers have shortlists.

import { allocateZeros } from "../../../../shared/kernel/arena";
import { addProduct, addScaledFloats, sumEach } from "../../../../shared/kernel/floats";
import { addCurvature, startCurvature } from "./curvature";
import { allocateRow, Paper, paperAt, width } from "./papers";
import { carry, softmaxLoss, toSlopes } from "./softmax";

/** Most labels have a smaller slope than this, and add nothing to the gradient. */
const VANISHING: f32 = 1e-6;

let parameters: usize = 0;
let size = 0;
let gradient: usize = 0;
let blockGradient: usize = 0;
let hasCurvature = false;
let chances: usize = 0;
const weighted = memory.data(16, 16);

/** They are 32-bit numbers. */
export function setParameters(at: usize, length: i32): void {
  parameters = at;
  size = length;
}

/** Gives the place of the gradient, which the Hessian follows. */
export function startLoss(withCurvature: bool): usize {
  gradient = allocateZeros(8 * size * i32(withCurvature ? size + 1 : 1));
  blockGradient = allocateZeros(4 * size + 16);
  chances = allocateRow();
  hasCurvature = withCurvature;
  if (withCurvature) startCurvature(gradient + 8 * size, size);
  return gradient;
}

export function scorePapers(from: usize, to: usize): void {
  for (let at = from; at < to; at += 4) score(paperAt(at), paperAt(at).scores, 1);
}

/** Adds papers to the derivatives, and gives their loss. */
export function addLosses(from: usize, to: usize): f64 {
  let loss: f64 = 0;
  for (let at = from; at < to; at += 4) {
    if (paperAt(at).truthCount > 0) loss += addLoss(paperAt(at));
  }
  carry(blockGradient, gradient, size);
  return loss;
}

function biasOf(rank: i32): f32 {
  return size > width ? load<f32>(parameters + 4 * (width + rank)) : 0;
}

/** Four labels at a time, so that their sums do not wait for each other. */
function score(paper: Paper, scores: usize, scale: f32): void {
  const rowBytes = usize(4 * width);
  const weights = parameters;
  const last = paper.values + rowBytes * (paper.labels - 1);
  for (let label = 0; label < paper.labels; label += 4) {
    const first = paper.values + rowBytes * label;
    const second = min(first + rowBytes, last);
    const third = min(second + rowBytes, last);
    const fourth = min(third + rowBytes, last);
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const own = v128.load(weights + at);
      a = addProduct(a, own, v128.load(first + at));
      b = addProduct(b, own, v128.load(second + at));
      c = addProduct(c, own, v128.load(third + at));
      d = addProduct(d, own, v128.load(fourth + at));
    }
    v128.store(weighted, sumEach(a, b, c, d));
    for (let place = label; place < min(label + 4, paper.labels); place++) {
      const sum = load<f32>(weighted + 4 * (place - label));
      store<f32>(scores + 4 * place, scale * (sum + biasOf(paper.rank(place))));
    }
  }
}

function addLoss(paper: Paper): f64 {
  score(paper, chances, paper.scale);
  const loss = softmaxLoss(chances, paper);
  if (hasCurvature) addCurvature(paper, chances);
  toSlopes(chances, paper, paper.scale);
  for (let label = 0; label < paper.labels; label++) {
    const slope = load<f32>(chances + 4 * label);
    if (abs(slope) < VANISHING) continue;
    addScaledFloats(blockGradient, paper.values + 4 * width * label, slope, width);
    const bias = blockGradient + 4 * (width + paper.rank(label));
    if (size > width) store<f32>(bias, load<f32>(bias) + slope);
  }
  return loss;
}
