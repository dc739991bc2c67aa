import { FORMAT_VERSIONS } from "../../../formats.js";
import type { StoredWeights } from "../../../model/blend/weights.js";
import type { Origin, Status } from "../../../model/model.js";
import { NoteKind } from "../control.js";
import type { Lane } from "../topics.js";

/** A place in a chain: after so many pieces, the last of which lies before `offset`. */
export interface ChainPoint {
  chain: string;
  pieces: number;
  offset: number;
  /** What the segments of counts take up to here. The first release does not say. */
  countBytes?: number;
}

/** A chain as far as it goes: a base and then deltas, cut into pieces on a partition of `model`. */
export interface ChainCut {
  partition: number;
  start: ChainPoint;
  baseEnd: ChainPoint;
  end: ChainPoint;
  /** The end of an earlier chain that sums to this one's base. Whoever holds that skips the base. */
  follows?: ChainPoint;
}

/** One trainer partition's counts and sample at given input offsets, as the sum of a chain. */
export interface Cut extends ChainCut {
  /** The deployment's `source`, which `positions` refer to. */
  source: string;
  /** The next offset of each lane: all before it is learned, and nothing after. */
  positions: Record<Lane, number>;
  digest: string;
}

/** Names bytes that lie on `control` in pieces. */
export interface Attachment {
  name: "weights" | "labels" | "origin";
  hash: string;
  pieces: number;
}

/** What a deployment was given besides papers. */
export interface Setup {
  /** The declared labels, as JSON. */
  labels?: Attachment;
  /** The model that it started from, and that model's file. */
  origin?: { from: Origin; file: Attachment };
  /** Above 1, if the model leaves out the features of fewer papers than this. */
  minCount?: number;
}

/** One model version. Format 1 has the weights themselves, and no `setup`, `pruned` or `labelCount`. */
export interface Manifest {
  source: string;
  /** In milliseconds since 1970. */
  createdAt: number;
  /** One for each partition, in order. */
  cuts: Cut[];
  /** With `setup.minCount`: the model's counts, origin included, which readers take instead. */
  pruned?: ChainCut;
  /** As JSON. */
  weights: Attachment | StoredWeights;
  /** What the weights were fitted with. The origin's counts add to those of the cuts. */
  setup?: Setup;
  /** Whether the weights were fitted to these very counts, and not to slightly older ones. */
  fitted: boolean;
  /** False until the model has a first label. Classifiers wait for that. */
  trained: boolean;
  /** It lists the labels only while they are few. */
  status: Omit<Status, "labels"> & Partial<Status>;
  labelCount?: number;
}

/** A reader's request for a new base, because it cannot read this chain. Or for the weights of this hash. */
export interface Repair {
  partition: number;
  chain: string;
}

export const CUTS = new NoteKind<Cut>("cut");
const format = FORMAT_VERSIONS.manifest;
export const MANIFESTS = new NoteKind<Manifest>("manifest", { format, only: "latest" });
/** Filed with the manifests, so that a reader of format 1 stops at it and does not pass it over. */
export const SETUPS = new NoteKind<Setup>("manifest", { format, only: "setup" });
export const REPAIRS = new NoteKind<Repair>("repair");

export function attachedWeights({ weights }: Manifest): Attachment | undefined {
  return "hash" in weights ? weights : undefined;
}

/** The chains that hold the model's counts. */
export function chainsOf({ pruned, cuts }: Manifest): ChainCut[] {
  return pruned ? [pruned] : cuts;
}

/** A stretch of one chain. */
export interface Stretch {
  partition: number;
  from: ChainPoint;
  to: ChainPoint;
}

export function wholeChain({ partition, start, end }: ChainCut): Stretch {
  return { partition, from: start, to: end };
}

/** The deltas that lead from one cut to a later one, or undefined if only a reload does. */
export function stretchesBetween(held: ChainCut, wanted: ChainCut): Stretch[] | undefined {
  const { partition, follows, baseEnd, end } = wanted;
  if (leadsTo(held.end, end)) return [{ partition, from: held.end, to: end }];
  if (!follows || !leadsTo(held.end, follows)) return undefined;
  return [
    { partition, from: held.end, to: follows },
    { partition, from: baseEnd, to: end },
  ];
}

function leadsTo(from: ChainPoint, to: ChainPoint): boolean {
  return from.chain === to.chain && from.pieces <= to.pieces;
}

/** Leaves out notes about features topics that have since been recreated. */
export function ofSource<Note extends { source: string }>(notes: Note[], source: string): Note[] {
  return notes.filter((note) => note.source === source);
}
