import { murmur3Text } from "../../murmur.js";
import type { MeaningSums } from "../meaning/sums.js";
import type { Calibration } from "./calibration.js";
import { CHANNELS } from "./channels.js";
import { FIELDS } from "./fields.js";
import type { Sharpness } from "./scores.js";
import { VIEWS } from "./views.js";

/** The blend's inputs come in groups of `VIEWS`. The last four are a label's, and no feature's. */
export const GROUPS = [...CHANNELS, "ridge", "cosine", "nearest", "label"] as const;
export type Group = (typeof GROUPS)[number];

/** Weights and biases have a row for a whole record, and then a correction for each absent field. */
export const ROWS = 1 + FIELDS.length;

/** What the blend fits. It is plain JSON, and what a list lacks at its end is 0. */
export interface BlendWeights {
  /** The second half of the model's version. */
  id: string;
  /** Whether a paper's labels are ranked from a shortlist, as with many labels they must be. */
  shortlist: boolean;
  /** See `Views`. Without it, a label of two papers among 100,000 has views that no fit has seen. */
  priorFloor: number;
  /** Set for weights that come from version 1, whose views are alike for every kind. */
  firstViews?: true;
  /** By name, so that groups can be added. Each has `ROWS` rows, and is shared by all labels. */
  inputs: Partial<Record<Group, number[]>>;
  /** The folded names that the next three are ordered by. Any other label has none of them. */
  labels: string[];
  /** `ROWS` rows, added before the links. */
  biases: number[];
  /** At `from * labels + to`: the share of one label's score that another gains. */
  links: number[];
  /** Added after the links. */
  offsets: number[];
  /** Where labels are paths: the weights of `Ancestry`'s views, which make the final score. */
  lending?: number[];
  sharpness: Sharpness;
  calibration: Calibration;
  meaning?: MeaningSums;
}

/** The weights of version 1 of the state, the model file and the manifest. */
interface FirstWeights {
  inputs: number[];
  labels: string[];
  biases: number[];
  links: number[];
  sharpness: Sharpness;
}

export type StoredWeights = BlendWeights | FirstWeights;

export function isCurrent(weights: StoredWeights): weights is BlendWeights {
  return "id" in weights;
}

/** Weights of any release. Old ones give the answers and the version that they always gave. */
export function readWeights(stored: StoredWeights): BlendWeights {
  if (isCurrent(stored)) return stored;
  const { inputs, labels, biases, links, sharpness } = stored;
  const groups = GROUPS.slice(0, inputs.length / VIEWS).map((group, place) => [
    group,
    inputs.slice(place * VIEWS, (place + 1) * VIEWS),
  ]);
  return {
    id: idOf(stored),
    shortlist: false,
    priorFloor: 0,
    firstViews: true,
    inputs: Object.fromEntries(groups),
    labels,
    biases: [],
    links,
    offsets: biases,
    sharpness,
    calibration: {},
  };
}

export function withId(weights: Omit<BlendWeights, "id">): BlendWeights {
  return { id: idOf(weights), ...weights };
}

function idOf(weights: object): string {
  return murmur3Text(JSON.stringify(weights)).toString(16).padStart(8, "0").slice(0, 4);
}

/** One number of a list of `ROWS` rows, as it is for a paper that lacks these fields. */
export function corrected(rows: number[], width: number, column: number, absent: number): number {
  let value = rows[column] ?? 0;
  for (let field = 0; field < FIELDS.length; field++) {
    if (absent & (1 << field)) value += rows[(field + 1) * width + column] ?? 0;
  }
  return value;
}

/** The weight of every view of every group, for a paper that lacks these fields. */
export function inputWeights({ inputs }: BlendWeights, absent: number): Float64Array {
  return Float64Array.from({ length: GROUPS.length * VIEWS }, (_, input) => {
    const rows = inputs[GROUPS[Math.floor(input / VIEWS)]!] ?? [];
    return corrected(rows, VIEWS, input % VIEWS, absent);
  });
}

/** The fields whose absence changes a group's weights. */
export function correctingFields({ inputs }: BlendWeights, group: Group): number {
  const corrects = (field: number) =>
    inputs[group]?.slice((field + 1) * VIEWS, (field + 2) * VIEWS).some((value) => value !== 0);
  return FIELDS.reduce((bits, _, field) => (corrects(field) ? bits | (1 << field) : bits), 0);
}

/** Gives, for these labels, a number or a link of those that were fitted for other labels. */
export function byLabel(weights: BlendWeights, labels: readonly { key: string }[]) {
  const fitted = new Map(weights.labels.map((key, place) => [key, place]));
  const places = labels.map(({ key }) => fitted.get(key) ?? Number.NaN);
  const link = (from: number, to: number) => weights.links[from * fitted.size + to] ?? 0;
  return {
    isFitted: places.map((place) => place >= 0),
    biasRow: (row: number) => places.map((place) => weights.biases[row * fitted.size + place] ?? 0),
    biases: (absent: number) =>
      Float64Array.from(places, (place) => corrected(weights.biases, fitted.size, place, absent)),
    offsets: Float64Array.from(places, (place) => weights.offsets[place] ?? 0),
    links: () => Float64Array.from(places.flatMap((from) => places.map((to) => link(from, to)))),
  };
}

export function declaredLabels({ meaning }: BlendWeights): string[] {
  return meaning?.declared.map(([name]) => name) ?? [];
}
