// The papers that a fit judges. A function that takes `from` and `to` does the papers whose
// addresses are listed between them.

import { allocate, allocateZeros } from "../../../../shared/kernel/arena";

const SLAB_BYTES: usize = 1 << 16;

/** The most labels that a paper has values for. */
export let labelCount = 0;
/** The values that each label has: the four views of each group. */
export let width = 0;

let free: usize = 0;
let freeEnd: usize = 0;

/** Its fields are followed by the places of its true labels. Values and scores are 32-bit numbers. */
@unmanaged
export class Paper {
  labels: i32;
  truthCount: i32;
  /** What it counts for in the loss. */
  weight: f32;
  /** What the loss multiplies its scores by. */
  scale: f32;
  /** At `place * width + input`. */
  values: usize;
  /** One for each label, and zeros up to a whole vector. */
  scores: usize;
  /** Its hashes by channel, laid out as `Features` are. */
  lists: usize;
  /** By channel: the hashes before this index are those that the paper itself added to the counts. */
  learnedEnds: usize;
  /** How much of it is known without it: in all, and in the channel under way. */
  known: i32;
  knownInChannel: i32;
  /** 0, unless it has only some of the labels that have biases. It then lists their ranks. */
  ranks: usize;

  rank(place: i32): i32 {
    return this.ranks === 0 ? place : load<i32>(this.ranks + 4 * place);
  }

  truth(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + offsetof<Paper>() + 4 * index);
  }
}

export function paperAt(listed: usize): Paper {
  return load<Paper>(listed);
}

/** Comes first, and again after all memory has been released. */
export function setShape(labels: i32, inputs: i32): void {
  freeEnd = 0;
  labelCount = labels;
  width = inputs;
}

/** Papers lie apart from their values, so that a pass over their scores reads little memory. */
export function newPaper(labels: i32, truthCount: i32, weight: f32): Paper {
  const head = wholeVectors(offsetof<Paper>() + 4 * truthCount);
  const bytes = head + wholeVectors(4 * labels);
  if (free + bytes > freeEnd) {
    free = allocateZeros(SLAB_BYTES + bytes);
    freeEnd = free + SLAB_BYTES + bytes;
  }
  const paper = changetype<Paper>(free);
  paper.labels = labels;
  paper.truthCount = truthCount;
  paper.weight = weight;
  paper.scale = 1;
  paper.scores = free + head;
  paper.values = allocateZeros(4 * labels * width);
  free += bytes;
  return paper;
}

export function setRanks(paper: Paper, ranks: usize): void {
  paper.ranks = ranks;
}

/** Gives a copy of the values at some ranks. */
export function copyValues(paper: Paper, ranks: usize, count: i32): usize {
  const rowBytes = 4 * width;
  const copy = allocate(rowBytes * count);
  for (let place = 0; place < count; place++) {
    const rank = load<i32>(ranks + 4 * place);
    memory.copy(copy + rowBytes * place, paper.values + rowBytes * rank, rowBytes);
  }
  return copy;
}

export function truthsOf(paper: Paper): usize {
  return changetype<usize>(paper) + offsetof<Paper>();
}

export function valuesOf(paper: Paper): usize {
  return paper.values;
}

export function scoresOf(paper: Paper): usize {
  return paper.scores;
}

export function addKnown(paper: Paper, known: i32): void {
  paper.known += known;
}

export function knownOf(paper: Paper): i32 {
  return paper.known;
}

/** Room for a number a label. */
export function allocateRow(): usize {
  return allocate(4 * labelCount + 16);
}

export function wholeVectors(bytes: usize): usize {
  return (bytes + 15) & ~15;
}
