import { type Example, type Features, featureBlocks, ledgerKey } from "../../shared/features.js";
import { type Roll, rollEntry, rollOf } from "../../shared/model/roll.js";
import type { Change, Store } from "../../shared/store/store.js";
import { damagedState } from "../../shared/store/store-errors.js";
import { LEDGER_END, LEDGER_START } from "./keys.js";
import {
  decodeEntry,
  encodeEntry,
  type Lane,
  type LearnedPaper,
  type LedgerEntry,
} from "./ledger-entry.js";
import type { WrittenIds } from "./written-ids.js";

/** In a key, after its letter and the id's hash. */
const ID_AT = 5;

interface Slot {
  key: Buffer;
  entry: LedgerEntry | undefined;
  changed: boolean;
}

/** The ledger entries of one batch's ids: read together, changed in memory, written together. */
export class LedgerPage {
  readonly #slots = new Map<string, Slot>();

  static async read(
    store: Store,
    ids: Iterable<string>,
    written?: WrittenIds,
  ): Promise<LedgerPage> {
    const page = new LedgerPage();
    const slots: Slot[] = [];
    for (const id of ids) {
      if (page.#slots.has(id)) continue;
      const slot = { key: ledgerKey(id, LEDGER_START[0]), entry: undefined, changed: false };
      page.#slots.set(id, slot);
      if (!written || written.add(slot.key.readUInt32BE(1))) slots.push(slot);
    }
    const values = await store.getMany(slots.map((slot) => slot.key));
    for (const [i, value] of values.entries()) {
      if (value) slots[i]!.entry = parseEntry(store, value);
    }
    return page;
  }

  get(id: string): LedgerEntry | undefined {
    return this.#slots.get(id)?.entry;
  }

  set(id: string, entry: LedgerEntry | undefined): void {
    const slot = this.#slots.get(id)!;
    slot.entry = entry;
    slot.changed = true;
  }

  changes(): Change[] {
    const changes: Change[] = [];
    for (const { key, entry, changed } of this.#slots.values()) {
      if (!changed) continue;
      changes.push(
        entry ? { type: "put", key, value: encodeEntry(entry) } : { type: "delete", key },
      );
    }
    return changes;
  }
}

/** The entries that hold a paper, in order of id hash, a page at a time. */
export async function* learnedEntries(store: Store) {
  const allocate = featureBlocks();
  for await (const page of store.scanPages(LEDGER_START, LEDGER_END)) {
    const learned: { key: Buffer; lane: Lane; paper: LearnedPaper }[] = [];
    for (const { key, value } of page) {
      const { lane, paper } = parseEntry(store, value, allocate);
      if (paper) learned.push({ key, lane, paper });
    }
    yield learned;
  }
}

/** The ledger's papers, after those that a pretrained model brought. */
export async function ledgerRoll(store: Store, inherited?: Roll): Promise<Roll> {
  const entries: number[] = [];
  for await (const page of learnedEntries(store)) {
    for (const { key, paper } of page)
      entries.push(rollEntry(key.toString("utf8", ID_AT), paper.titleHash));
  }
  return rollOf(entries, inherited);
}

/** The learned papers with the smallest id hashes. */
export async function firstExamples(store: Store, limit: number): Promise<Example[]> {
  const examples: Example[] = [];
  if (limit === 0) return examples;
  for await (const page of learnedEntries(store)) {
    for (const { key, paper } of page) {
      const { labels, features } = paper;
      if (examples.push({ key: key.toString("hex", 1), labels, features }) === limit)
        return examples;
    }
  }
  return examples;
}

function parseEntry(
  store: Store,
  bytes: Buffer,
  allocate?: (length: number) => Features,
): LedgerEntry {
  const entry = decodeEntry(bytes, allocate);
  if (!entry) throw damagedState(store.folder, "a ledger entry cannot be read");
  return entry;
}
