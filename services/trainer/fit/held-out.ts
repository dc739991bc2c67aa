import type { Example } from "../../../shared/features.js";
import { CHANNELS, channelsOf } from "../../../shared/model/blend/channels.js";
import { type BlendWeights, GROUPS, type Group } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import type { PaperList } from "./paper-list.js";
import type { Shown } from "./shown.js";
import type { Summed } from "./sum-meaning.js";
import { ValueWriter } from "./value-writer.js";

/** Sample papers, each seen with itself taken out of the counts and out of the sums of meaning. */
export interface HeldOut {
  list: PaperList;
  /** Those that any paper has. A label's values are their views, in this order. */
  groups: Group[];
}

/**
 * Gives a function that holds out any part of the sample, in place of the part before. `start` tells
 * which groups and which meaning the blend has, and `summed` how papers went into that.
 */
export function holdingOut(
  counts: RankedCounts,
  start: BlendWeights,
  sample: readonly Shown[],
  summed: ReadonlyMap<Example, Summed> = new Map(),
): (part: readonly Shown[]) => HeldOut {
  const groups = groupsOf(start, sample);
  const writer = new ValueWriter(counts, start, groups, summed);
  return (part) => ({ list: writer.write(part), groups });
}

function groupsOf(start: BlendWeights, sample: readonly Shown[]): Group[] {
  const channels = channelsOf(
    start,
    sample.map(({ example }) => example.features),
  );
  return GROUPS.filter((group, place) => {
    if (place < CHANNELS.length) return channels[place];
    return group === "label" || (group === "nearest" ? start.meaning?.neighbours : start.meaning);
  });
}
