// Sums a paper's features into a score for each label. A feature's weighted views collapse into one
// number for each label, which is rounded so that sums are exact, and no answer depends on what the
// cache holds.

import { allocate } from "../../../../shared/kernel/arena";
import { add, get } from "../../../../shared/kernel/doubles";
import { startOfKind } from "../../../../shared/kernel/features";
import { cellCount, countAt, rankAt, readRow, total } from "../../../../shared/kernel/rows";
import { Views } from "../../../../shared/kernel/views";
import { sumScale } from "../../../../shared/model/blend/damping";
import { addRow, findRows, prefetch, rowBytes, sumRows } from "./cache";

/** Adding this and taking it away rounds to a multiple of 2^-24. */
const ROUNDER: f64 = 1.5 * f64(1 << 28);

/** JavaScript fills in the first three. */
@unmanaged
class Channel {
  kind: i32;
  /** The fields whose absence changes its weights. */
  correcting: u32;
  /** See `sumScale`. */
  usualKnown: i32;
  /** How many of the paper's features are known. */
  known: i32;
}

let views: usize = 0;
let channels: usize = 0;
let channelCount = 0;
let labelCount = 0;
let leastCachedTotal: f64 = 0;
/** By channel, as wide as a row of the cache. */
let sums: usize = 0;
/** The paper's: the fields that it lacks, and the weights of each channel's views. */
let absent: u32 = 0;
let inputs: usize = 0;

export function startScores(
  viewsAt: usize,
  channelsAt: usize,
  count: i32,
  labels: i32,
  leastTotal: f64,
): void {
  views = viewsAt;
  channels = channelsAt;
  channelCount = count;
  labelCount = labels;
  leastCachedTotal = leastTotal;
  sums = allocate(2 * rowBytes * count);
}

/** Sums the features that are cached. It lists the others for `addRows`, and gives the list's end. */
export function startPaper(lists: usize, absentFields: u32, inputsAt: usize, others: usize): usize {
  absent = absentFields;
  inputs = inputsAt;
  prefetch(startOfKind(lists, 0), startOfKind(lists, channelCount));
  let othersEnd = others;
  for (let channel = 0; channel < channelCount; channel++) {
    const start = startOfKind(lists, channel);
    const end = startOfKind(lists, channel + 1);
    channelAt(channel).known = 0;
    if (start === end) continue;
    const found = findRows(start, end, tagOf(channel), othersEnd);
    othersEnd += 2 * (end - found);
    channelAt(channel).known = i32((found - start) / 4);
    sumRows(start, found, sumsOf(channel));
  }
  return othersEnd;
}

export function addRows(from: usize, to: usize, rows: usize): void {
  for (let feature = from, row = rows; feature < to; feature += 8, row += 4) {
    if (load<i32>(row) === 0) continue;
    readRow(load<i32>(row));
    const channel = load<i32>(feature);
    channelAt(channel).known++;
    const isCommon = f64(total) >= leastCachedTotal && cellCount >= labelCount >> 3;
    const cached = isCommon ? addRow(tagOf(channel), load<u32>(feature, 4)) : 0;
    addNumbers(channel, sumsOf(channel), cached);
  }
}

/** Adds each channel's scaled sum to the scores, and gives how many features are known. */
export function finishPaper(scores: usize): i32 {
  let known = 0;
  for (let label = 0; label < labelCount; label++) store<f64>(scores + 8 * label, 0);
  for (let channel = 0; channel < channelCount; channel++) {
    if (channelAt(channel).known === 0) continue;
    known += channelAt(channel).known;
    const scale = scaleOf(channel);
    for (let label = 0; label < labelCount; label++) {
      add(scores, label, get(sumsOf(channel), label) * scale);
    }
  }
  return known;
}

export function knownIn(channel: i32): i32 {
  return channelAt(channel).known;
}

/** Writes what one of the last paper's features has added to the scores. Tells whether it is known. */
export function weighRow(channel: i32, row: usize, scores: usize): bool {
  if (load<u32>(row) === 0) return false;
  readRow(load<i32>(row));
  memory.fill(scores, 0, 8 * labelCount);
  addNumbers(channel, scores, 0);
  const scale = scaleOf(channel);
  for (let label = 0; label < labelCount; label++) {
    store<f64>(scores + 8 * label, get(scores, label) * scale);
  }
  return true;
}

/** Adds the numbers of the row last read, and writes them to a row of the cache if one is given. */
function addNumbers(channel: i32, to: usize, cached: usize): void {
  const own = changetype<Views>(views);
  const weights = inputs + 32 * channel;
  own.setFeature(channelAt(channel).kind, total);
  for (let cell = 0; cell < cellCount; cell++) {
    const label = rankAt(cell);
    own.setCount(label, countAt(cell));
    const early = get(weights, 0) * own.first + get(weights, 1) * own.second;
    const score = early + get(weights, 2) * own.third + get(weights, 3) * own.fourth;
    const number = f32(score + ROUNDER - ROUNDER);
    add(to, label, number);
    if (cached !== 0) store<f32>(cached + 4 * label, number);
  }
}

function channelAt(channel: i32): Channel {
  return changetype<Channel>(channels + offsetof<Channel>() * channel);
}

function sumsOf(channel: i32): usize {
  return sums + 2 * rowBytes * channel;
}

function scaleOf(channel: i32): f64 {
  return sumScale(channelAt(channel).known, channelAt(channel).usualKnown);
}

function tagOf(channel: i32): u32 {
  return ((absent & channelAt(channel).correcting) << 4) | channel;
}
