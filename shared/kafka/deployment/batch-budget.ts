import type { Batch } from "../client/reader.js";
import { sizeOf } from "../client/wire/batch-layout.js";
import type { DeploymentLink } from "./options.js";

const BYTES = { least: 4 * 1024, first: 64 * 1024, most: 16 * 2 ** 20 };
/** Well within a transaction's timeout, even after the budget has doubled once too often. */
const SLOW_MS = 5000;

/**
 * How much input one transaction takes. Under a broker's quota a whole fetch could never commit in
 * time, so the budget starts small, doubles while commits are quick, and halves when they are not.
 */
export class BatchBudget {
  readonly #link: DeploymentLink;
  #bytes = BYTES.first;

  /** `link` is the one that commits. */
  constructor(link: DeploymentLink) {
    this.#link = link;
  }

  /** Cuts a batch into parts. One costs the time until the next is asked for, and the throttle that it earns. */
  *parts(batch: Batch): Generator<Batch> {
    let rest: Batch | undefined = batch;
    while (rest) {
      const [part, after]: [Batch, Batch?] = split(rest, this.#bytes);
      const began = performance.now();
      yield part;
      const costMs = performance.now() - began + this.#link.throttleMs;
      if (costMs > SLOW_MS) this.#bytes = Math.max(BYTES.least, this.#bytes / 2);
      else if (after) this.#bytes = Math.min(BYTES.most, this.#bytes * 2);
      rest = after;
    }
  }
}

function split(batch: Batch, bytes: number): [Batch, Batch?] {
  let taken = 0;
  const count = batch.records.findIndex((record) => {
    const isFull = taken >= bytes;
    taken += sizeOf(record);
    return isFull;
  });
  if (count < 0) return [batch];
  const at = batch.records[count]!.offset;
  const lag = batch.lag + batch.next - at;
  return [
    { ...batch, records: batch.records.slice(0, count), next: at, lag },
    { ...batch, records: batch.records.slice(count), from: at, compacted: 0, reset: undefined },
  ];
}
