import { type Features, KINDS } from "../../shared/features.js";
import { type CountsKernel, withCountsKernel } from "../../shared/model/counts/counts-kernel.js";
import { SURPLUS } from "../../shared/model/counts/labels.js";
import { PART_BITS } from "../../shared/model/counts/layout.js";
import { SegmentWriter } from "../../shared/model/counts/segment.js";
import { foldLabel } from "../../shared/paper.js";

/** One paper to add to the counts, or to take out of them. */
export interface CountChange {
  /** Distinct, and at least one. */
  labels: readonly string[];
  features: Features;
  sign: 1 | -1;
}

type Posting = Omit<CountChange, "labels">;

/** Sums changes into one segment. Sorting beats a hash table here, and segments are sorted anyway. */
export function encodeDelta(changes: readonly CountChange[]): Buffer {
  const byLabel = new Map<string, Posting[]>();
  const spellings = new Map<string, number>();
  for (const [label, group] of groupByLabel(changes)) {
    const key = foldLabel(label);
    byLabel.set(key, byLabel.get(key)?.concat(group) ?? group);
    const papers = group.reduce((sum, { sign }) => sum + sign, 0);
    spellings.set(label.trim(), (spellings.get(label.trim()) ?? 0) + papers);
  }

  const writer = new SegmentWriter();
  withCountsKernel((kernel) => {
    deal(kernel, [...byLabel.values()]);
    for (let part = 0; part < KINDS.length << PART_BITS; part++) {
      kernel.call.sumPart(part);
      writer.writeRun(part, kernel);
    }
  });
  return writer.finish({ labels: [...byLabel.keys()], spellings: [...spellings] });
}

function groupByLabel(changes: readonly CountChange[]): Map<string, Posting[]> {
  const groups = new Map<string, Posting[]>();
  function post(label: string, posting: Posting): void {
    const group = groups.get(label);
    if (group) group.push(posting);
    else groups.set(label, [posting]);
  }
  for (const change of changes) {
    const { labels, features, sign } = change;
    post(labels[0]!, change);
    for (let i = 1; i < labels.length; i++) {
      post(labels[i]!, change);
      post(SURPLUS, { features, sign: sign > 0 ? -1 : 1 });
    }
  }
  return groups;
}

function deal(kernel: CountsKernel, groups: Posting[][]): void {
  const { call } = kernel;
  const copies: number[] = [];
  call.startDelta(KINDS.length);
  for (const group of groups) {
    for (const { features } of group) {
      const copy = kernel.put(features);
      call.countPaper(copy);
      copies.push(copy);
    }
  }
  call.makeRoom();
  let next = 0;
  for (const [label, group] of groups.entries()) {
    for (const { sign } of group) call.dealPaper(copies[next++]!, label, sign);
  }
}
