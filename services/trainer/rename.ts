import { PapersortError } from "../../shared/errors.js";
import type { Counts } from "../../shared/model/counts/counts.js";
import { SURPLUS } from "../../shared/model/counts/labels.js";
import { type DeclaredLabel, mergeDeclared } from "../../shared/model/declared.js";
import { compareText, foldLabel } from "../../shared/paper.js";
import type { Change, Store } from "../../shared/store/store.js";
import { type CountChange, encodeDelta } from "./delta.js";
import { learnedEntries } from "./ledger.js";
import { encodeEntry } from "./ledger-entry.js";

/** Bounds the memory of one write. */
const PAPERS_PER_WRITE = 5000;

/** One label's change of name. If the new name is in use, the two merge. */
export class Renaming {
  readonly oldKey: string;
  readonly newKey: string;
  readonly name: string;

  constructor(old: string, name: string) {
    this.oldKey = foldLabel(old);
    this.newKey = foldLabel(name);
    this.name = name.trim();
  }

  concerns = (label: string): boolean => foldLabel(label) === this.oldKey;

  nameOf = (label: string): string => (this.concerns(label) ? this.name : label);

  /** A paper's labels, as the ledger orders them. A merge may leave one fewer. */
  setOf(labels: readonly string[]): string[] {
    const distinct = new Map(labels.map(this.nameOf).map((label) => [foldLabel(label), label]));
    return [...distinct.values()].sort(compareText);
  }

  /** In a merge, the description of the label that stays wins. */
  declared(labels: readonly DeclaredLabel[]): DeclaredLabel[] {
    const moved = labels.filter(({ label }) => this.concerns(label));
    return mergeDeclared(
      moved.map((each) => ({ ...each, label: this.name })),
      labels.filter((each) => !moved.includes(each)),
    );
  }
}

/** The writes that move the ledger's papers. Each keeps ledger and counts in step. */
export async function* ledgerMoves(store: Store, renaming: Renaming) {
  let changes: Change[] = [];
  let counted: CountChange[] = [];
  for await (const page of learnedEntries(store)) {
    for (const { key, lane, paper } of page) {
      if (paper.labels.every((label) => renaming.nameOf(label) === label)) continue;
      const renamed = { ...paper, labels: renaming.setOf(paper.labels) };
      changes.push({ type: "put", key, value: encodeEntry({ lane, paper: renamed }) });
      counted.push({ ...paper, sign: -1 }, { ...renamed, sign: 1 });
    }
    if (changes.length < PAPERS_PER_WRITE) continue;
    yield { changes, delta: encodeDelta(counted) };
    [changes, counted] = [[], []];
  }
  if (changes.length > 0) yield { changes, delta: encodeDelta(counted) };
}

/** A pretrained model's counts cannot tell which of its papers had both labels. */
export async function checkMergeable(store: Store, counts: Counts, renaming: Renaming) {
  const { oldKey, newKey, name } = renaming;
  const inherited = new Map(counts.labels.all().map(({ key, papers }) => [key, papers]));
  const isAtStake = () => [oldKey, newKey, SURPLUS].every((key) => inherited.get(key));
  if (oldKey === newKey || !isAtStake()) return;
  const take = (key: string, papers: number) => inherited.set(key, inherited.get(key)! - papers);
  for await (const page of learnedEntries(store)) {
    for (const { paper } of page) {
      for (const label of paper.labels) take(foldLabel(label), 1);
      take(SURPLUS, 1 - paper.labels.length);
    }
  }
  if (!isAtStake()) return;
  throw new PapersortError(
    "usage",
    `"${oldKey}" and "${name}" both come from the model that this state started from, whose papers may have had both; merge them in the state that the model was saved from, and start from it anew.`,
    { path: store.folder },
  );
}
