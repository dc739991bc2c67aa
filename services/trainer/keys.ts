import type { Change, Store } from "../../shared/store/store.js";
import { damagedState } from "../../shared/store/store-errors.js";

/**
 * The trainer's keys, by first letter:
 *
 *     l  id hash, id   ledger entry
 *     n  name          note, as JSON: `state`, `segments`, `weights`, `position:…`,
 *                      and from version 2 on `labels` and `origin`
 *     p                the model that the state started from, from version 2 on
 *     s  number: u48   segment of counts
 */
export const LEDGER_START = Buffer.from("l");
export const LEDGER_END = Buffer.from("m");
export const PRETRAINED_KEY = Buffer.from("p");

export function segmentKey(number: number): Buffer {
  const key = Buffer.alloc(7, "s");
  key.writeUIntBE(number, 1, 6);
  return key;
}

export function putNote(name: string, value: unknown): Change {
  return { type: "put", key: Buffer.from(`n${name}`), value: Buffer.from(JSON.stringify(value)) };
}

export function deleteNote(name: string): Change {
  return { type: "delete", key: Buffer.from(`n${name}`) };
}

export async function readNote<T>(store: Store, name: string): Promise<T | undefined> {
  const bytes = await store.get(Buffer.from(`n${name}`));
  if (!bytes) return undefined;
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw damagedState(store.folder, `its "${name}" record cannot be read`);
  }
}
