import { COUNTED_KINDS, usualKnown } from "../../../shared/model/blend/channels.js";
import { RowFeeder } from "../../../shared/model/blend/row-feeder.js";
import type { BlendWeights } from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import type { PaperList } from "./paper-list.js";

/** Papers are taken in groups of about this many features times labels, which bounds their rows. */
const GROUP_CELLS = 2 ** 25;

/** Gives each paper the views of its features on every label. `columns` places each channel's. */
export function addDenseViews(
  list: PaperList,
  counts: RankedCounts,
  columns: readonly number[],
  weights: BlendWeights,
): void {
  const { call } = list.kernel;
  const feeder = new RowFeeder(list.kernel, counts);
  // As other labels' papers see a label, and as its own do.
  call.setViews(feeder.newViews(weights, 1, 0), feeder.newViews(weights, 1, 1), counts.leastTotal);
  for (const [channel, column] of columns.entries()) {
    if (column < 0) continue;
    for (const learned of [1, 0] as const) {
      call.startChannel(channel, COUNTED_KINDS[channel]!, learned);
      for (const { blocks, hashes } of inGroups(list, GROUP_CELLS / counts.labels.length)) {
        const distinct = call.startDistinct(hashes, channel);
        for (const { from, to } of blocks) call.numberPapers(from, to);
        // Papers share most of their features, so each is looked up and viewed only once.
        const end = distinct + 8 * call.countDistinct();
        for (let from = distinct, to = from; from < end; from = to) {
          to = feeder.feed(from, end);
          call.writeRows(from, to, feeder.rows);
        }
        for (const { from, to } of blocks) call.addViews(from, to, distinct, column);
        call.releaseFrom(distinct);
      }
    }
    list.each(call.finishChannel, column, usualKnown(weights, channel));
  }
}

function inGroups({ kernel, blocks }: PaperList, mostHashes: number) {
  const groups: { blocks: PaperList["blocks"]; hashes: number }[] = [];
  for (const block of blocks) {
    const hashes = kernel.call.countHashes(block.from, block.to);
    if (hashes === 0) continue;
    const last = groups.at(-1);
    if (last && last.hashes + hashes <= mostHashes) {
      last.blocks.push(block);
      last.hashes += hashes;
    } else {
      groups.push({ blocks: [block], hashes });
    }
  }
  return groups;
}
