import { type FeatureRecord, featuresToBytes } from "../../shared/features.js";
import { murmur3Text } from "../../shared/murmur.js";
import { type FeatureSettings, learnedLabels } from "../../shared/settings.js";
import type { CountChange } from "./delta.js";
import type { LabelTally } from "./label-tally.js";
import type { LedgerPage } from "./ledger.js";
import type { Lane, LearnedPaper } from "./ledger-entry.js";

/** What learning did with one record. */
export type Effect =
  | "added"
  /** Added under its spare id, as another paper holds its key. */
  | "rekeyed"
  /** The ledger held the very same. */
  | "repeated"
  | "replaced"
  /** Replaced under another title, so perhaps two papers share the id. */
  | "retitled"
  | "retracted"
  /** A retraction of an id that holds no paper. */
  | "unknown"
  | "unlabelled"
  /** History, which yields to a live record of the same id. */
  | "outranked"
  /** Not learned, as its labels would pass the limit. */
  | "too-many-labels";

/** The effects that change the counts. */
export const CHANGING: ReadonlySet<Effect> = new Set([
  "added",
  "rekeyed",
  "replaced",
  "retitled",
  "retracted",
]);

/** The rules of learning, applied to one batch: they change the ledger page and list the count changes. */
export class BatchUpdate {
  readonly changes: CountChange[] = [];
  readonly #page: LedgerPage;
  readonly #lane: Lane;
  readonly #settings: FeatureSettings;
  readonly #labels: LabelTally;

  constructor(page: LedgerPage, lane: Lane, settings: FeatureSettings, labels: LabelTally) {
    this.#page = page;
    this.#lane = lane;
    this.#settings = settings;
    this.#labels = labels;
  }

  take(record: FeatureRecord): Effect {
    if (record.type === "paper" && record.labels.length === 0) return "unlabelled";
    if (this.#lane === "backfill" && this.#page.get(record.id)?.lane === "live") return "outranked";
    if (record.type === "retraction") return this.#retract(record.id);
    return this.#learn(record.id, {
      labels: learnedLabels(record.labels, this.#settings),
      titleHash: murmur3Text(record.title),
      features: record.features,
    });
  }

  #retract(id: string): Effect {
    const old = this.#page.get(id)?.paper;
    // The marker keeps a later backfill from bringing the paper back.
    this.#page.set(id, this.#lane === "live" ? { lane: "live" } : undefined);
    if (!old) return "unknown";
    this.#count(old, -1);
    return "retracted";
  }

  #learn(id: string, paper: LearnedPaper): Effect {
    if (!this.#labels.hasRoomFor(paper.labels)) return "too-many-labels";
    const entry = this.#page.get(id);
    const old = entry?.paper;
    const isRepeat = old !== undefined && isSame(old, paper);
    if (!isRepeat || entry?.lane !== this.#lane) this.#page.set(id, { lane: this.#lane, paper });
    if (isRepeat) return "repeated";
    this.#count(paper, 1);
    if (!old) return "added";
    this.#count(old, -1);
    return old.titleHash === paper.titleHash ? "replaced" : "retitled";
  }

  #count({ labels, features }: LearnedPaper, sign: 1 | -1): void {
    this.changes.push({ labels, features, sign });
    this.#labels.add(labels, sign);
  }
}

function isSame(a: LearnedPaper, b: LearnedPaper): boolean {
  return (
    a.labels.length === b.labels.length &&
    a.labels.every((label, i) => label === b.labels[i]) &&
    a.titleHash === b.titleHash &&
    Buffer.compare(featuresToBytes(a.features), featuresToBytes(b.features)) === 0
  );
}
