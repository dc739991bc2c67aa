import { type Example, type Features, hashesOf, KINDS } from "../../../shared/features.js";
import { CHANNELS, ChannelReader, COUNTED_KINDS } from "../../../shared/model/blend/channels.js";
import { absentFields } from "../../../shared/model/blend/fields.js";
import { type BlendWeights, declaredLabels } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { foldLabel } from "../../../shared/paper.js";
import type { Shown } from "./shown.js";

export interface JudgedPaper {
  /** The ranks of the labels that it has values or scores for. */
  ranks: Int32Array;
  /** The ranks of its true labels. */
  own: number[];
  /** The places of those that are among `ranks`. */
  truths: number[];
  weight: number;
}

/** A sample paper, made ready to be held out. */
export interface Subject extends JudgedPaper {
  shown: Shown;
  absent: number;
  /** Its features by channel. */
  lists: Features;
  /** By channel: the hashes before this index are those that the paper itself added to the counts. */
  learnedEnds: number[];
  /** The address of its values, which are 32-bit numbers at `place * width + input`. */
  values: number;
  /** The address of the kernel's copy of `truths`. */
  truthsAt: number;
  /** How many of its features and words say anything without it. */
  known: number;
  /** What the loss multiplies its scores by. */
  scale: number;
}

export function subjectsOf(
  counts: RankedCounts,
  start: BlendWeights,
  sample: readonly Shown[],
): Subject[] {
  const { labels } = counts;
  const rankOf = new Map(labels.map(({ key }, rank) => [key, rank]));
  const declared = new Set(declaredLabels(start).map(foldLabel));
  // A label's only paper could never be got right, and would teach distrust of all evidence.
  const outlives = (rank: number) => labels[rank]!.papers > 1 || declared.has(labels[rank]!.key);
  const reader = new ChannelReader(start);
  const ranks = Int32Array.from(labels.keys());

  return sample.flatMap((shown) => {
    const { example, features, weight } = shown;
    const own = example.labels.flatMap((name) => rankOf.get(foldLabel(name)) ?? []);
    if (!own.some(outlives)) return [];
    const read = reader.read(features);
    const lists = read.slice(0, read[CHANNELS.length]);
    const learnedEnds = CHANNELS.map((_, channel) => putLearnedFirst(lists, channel, example));
    const absent = absentFields(features);
    return [
      {
        shown,
        lists,
        learnedEnds,
        own,
        ranks,
        weight,
        absent,
        truths: [],
        truthsAt: 0,
        values: 0,
        known: 0,
        scale: 1,
      },
    ];
  });
}

/** A title's word is in the abstracts' counts on this paper's account only if its abstract has it. */
function putLearnedFirst(lists: Features, channel: number, { features }: Example): number {
  const [start, end] = [lists[channel]!, lists[channel + 1]!];
  if (channel < KINDS.length || start === end) return end;
  const learned = hashesOf(features, COUNTED_KINDS[channel]!);
  let learnedEnd = start;
  for (let at = start; at < end; at++) {
    const hash = lists[at]!;
    if (!learned.includes(hash)) continue;
    lists[at] = lists[learnedEnd]!;
    lists[learnedEnd++] = hash;
  }
  return learnedEnd;
}
