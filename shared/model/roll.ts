import { murmur3Text } from "../murmur.js";

/**
 * The papers that a model has learned, where no ledger tells: a hash of each one's id and title, in
 * ascending order. Of a million papers, it mistakes one stranger in 4,000 for one of them.
 */
export type Roll = Uint32Array;

export function rollEntry(id: string, titleHash: number): number {
  return murmur3Text(id, titleHash);
}

export function rollOf(entries: number[], inherited: Roll = new Uint32Array()): Roll {
  const roll = new Uint32Array(entries.length + inherited.length);
  roll.set(entries);
  roll.set(inherited, entries.length);
  return roll.sort();
}

export function rollFromBytes(bytes: Uint8Array): Roll {
  return new Uint32Array(new Uint8Array(bytes).buffer);
}

export function entryOf({ id, title }: { id: string; title: string }): number {
  return rollEntry(id, murmur3Text(title));
}

export function isOnRoll(roll: Roll | undefined, paper: { id: string; title: string }): boolean {
  if (!roll) return false;
  const entry = entryOf(paper);
  let [low, high] = [0, roll.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (roll[middle]! < entry) low = middle + 1;
    else high = middle;
  }
  return roll[low] === entry;
}
