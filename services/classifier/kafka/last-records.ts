import { randomUUID } from "node:crypto";
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { ReceivedFeatures } from "../../../shared/kafka/deployment/feature-records.js";
import { LANES, type Lane } from "../../../shared/kafka/deployment/topics.js";
import type { Store } from "../../../shared/store/store.js";

const WRITE_BUFFER_BYTES = 8 * 2 ** 20;

/**
 * Where each paper's last record lies, for the length of one job on one partition. It is on disk,
 * so that a classifier's memory follows the model however many papers are held.
 */
export class LastRecords {
  readonly #parent: string;
  readonly #prefix: string;
  #store: Store | undefined;

  constructor(cacheFolder: string, partition: number) {
    this.#parent = cacheFolder;
    this.#prefix = `backfill-${partition}.`;
  }

  /** A later call overrides an earlier one. */
  async add(lane: Lane, received: readonly ReceivedFeatures[]): Promise<void> {
    if (received.length === 0) return;
    this.#store ??= await this.#open();
    await this.#store.write(
      received.map(({ record, offset }) => ({
        type: "put",
        key: Buffer.from(record.id),
        value: addressOf(lane, offset),
      })),
    );
  }

  /** Leaves out the records that another has superseded. */
  async keepLast(lane: Lane, received: ReceivedFeatures[]): Promise<ReceivedFeatures[]> {
    if (!this.#store) return received;
    const last = await this.#store.getMany(received.map(({ record }) => Buffer.from(record.id)));
    return received.filter(({ offset }, i) => last[i]?.equals(addressOf(lane, offset)) ?? true);
  }

  async close(): Promise<void> {
    if (!this.#store) return;
    await this.#store.close();
    await remove(this.#store.folder);
  }

  /** Under a new name each time, because a frozen process may still have the last one locked. */
  async #open(): Promise<Store> {
    const { Store } = await import("../../../shared/store/store.js");
    for (const name of await readdir(this.#parent).catch(() => [])) {
      if (name.startsWith(this.#prefix)) await remove(join(this.#parent, name));
    }
    const folder = join(this.#parent, this.#prefix + randomUUID());
    return Store.open(folder, { writeBufferBytes: WRITE_BUFFER_BYTES });
  }
}

function addressOf(lane: Lane, offset: number): Buffer {
  const address = Buffer.allocUnsafe(7);
  address[0] = LANES.indexOf(lane);
  address.writeUIntLE(offset, 1, 6);
  return address;
}

/** What cannot be removed now is tried again by the next job. */
function remove(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true }).catch(() => undefined);
}
