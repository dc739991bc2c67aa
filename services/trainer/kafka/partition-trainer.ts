import { withLink } from "../../../shared/kafka/client/link.js";
import { Outage, pause } from "../../../shared/kafka/client/outage.js";
import { type Batch, PartitionReader } from "../../../shared/kafka/client/reader.js";
import { confirmedEnd } from "../../../shared/kafka/client/writer.js";
import { discardStore, hasCode } from "../../../shared/kafka/deployment/cache-folder.js";
import { controlPlace, controlReader } from "../../../shared/kafka/deployment/control.js";
import { readFeatureRecords } from "../../../shared/kafka/deployment/feature-records.js";
import { CUTS, ofSource, REPAIRS } from "../../../shared/kafka/deployment/model/manifest.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { featuresTopic, LANES, type Lane } from "../../../shared/kafka/deployment/topics.js";
import { Serial } from "../../../shared/serial.js";
import { Condition, together } from "../../../shared/tasks.js";
import {
  openPartitionStore,
  type PartitionStore,
  PROGRESS,
  type Progress,
} from "./partition-store.js";
import { Restore } from "./restore.js";
import { Snapshots } from "./snapshots.js";

/** In a burst, the stored deltas may grow to this many times the base before they are folded. */
const BURST_FOLD_SHARE = 3;

/** The store holds what the log does not, or cannot be read, so it must be rebuilt. */
class StoreFault extends Outage {}

/** Learns one partition of both lanes, and publishes it every `snapshotMs`. */
export async function trainPartition(session: Session, snapshotMs: number): Promise<void> {
  session.waitingFor("its store");
  const store = await openPartitionStore(session);
  try {
    await new PartitionTrainer(session, store, snapshotMs)
      .run()
      .finally(() => store.trainer.close());
  } catch (error) {
    if (error instanceof StoreFault)
      await discardStore(session, store.folder, "it cannot be trusted");
    throw error;
  }
}

class PartitionTrainer {
  readonly #session: Session;
  readonly #store: PartitionStore;
  readonly #snapshotMs: number;
  readonly #snapshots: Snapshots;
  readonly #restore: Restore;
  /** Learning and publishing take turns, so a cut's counts, sample and offsets agree. */
  readonly #turns = new Serial();
  readonly #advanced = new Condition();
  #isInBurst = false;
  #failure: unknown;

  constructor(session: Session, store: PartitionStore, snapshotMs: number) {
    this.#session = session;
    this.#store = store;
    this.#snapshotMs = snapshotMs;
    this.#snapshots = new Snapshots(session, store);
    this.#restore = new Restore(session, store);
  }

  async run(): Promise<void> {
    const { context, signal } = this.#session;
    await together(signal, [
      ...LANES.map(
        (lane) => (signal: AbortSignal) =>
          withLink(context.kafka, signal, (link) => this.#readLane(lane, link, signal)),
      ),
      (signal) => withLink(context.kafka, signal, (link) => this.#publish(link, signal)),
    ]);
    // So that the next owner, and the model, need not wait for what is already learned.
    await this.#inTurn(() => this.#snapshots.publishDelta());
  }

  async #readLane(lane: Lane, link: DeploymentLink, signal: AbortSignal): Promise<void> {
    const { context, partition, watch } = this.#session;
    const place = { topic: featuresTopic(context.topics, lane), partition };
    const start = { offset: this.#store.positions[lane], epoch: this.#store.epochs[lane] };
    const reader = new PartitionReader(link, place, start);
    const input = watch(place, start);
    while (!signal.aborted) {
      const batch = await reader.read();
      if (batch.reset?.cause === "truncated") {
        throw new StoreFault(`The store is ahead of ${place.topic}, which has lost records.`);
      }
      if (batch.next === this.#store.positions[lane]) continue;
      await this.#inTurn(() => this.#learn(lane, batch));
      input.done(batch);
      // Fewer and larger batches cost less, and none is seen before the next cut anyway.
      if (batch.lag === 0) await pause(this.#snapshotMs / 4, signal);
    }
  }

  async #learn(lane: Lane, batch: Batch): Promise<void> {
    const { context, log } = this.#session;
    const store = this.#store;
    const records = readFeatureRecords(batch, log).map(({ record }) => record);
    const progress: Progress = {
      source: context.source,
      positions: { ...store.positions, [lane]: batch.next },
      epochs: { ...store.epochs, [lane]: batch.epoch },
    };
    const commit = await store.trainer.commit(records, {
      lane,
      positions: { [PROGRESS]: progress },
    });
    await store.trainer.tidy(this.#isInBurst ? BURST_FOLD_SHARE : 1);
    store.positions = progress.positions;
    store.epochs = progress.epochs ?? {};
    this.#snapshots.learned(records, commit);
    this.#advanced.notifyAll();
    // The end of a burst does not wait for its time either.
    const { isFull } = this.#snapshots;
    const endsBurst = this.#isInBurst && batch.lag === 0;
    if (!isFull && !endsBurst) return;
    this.#isInBurst = isFull;
    await this.#snapshots.publishDelta();
  }

  async #publish(link: DeploymentLink, signal: AbortSignal): Promise<void> {
    const { context, partition } = this.#session;
    const control = controlReader(link);
    // To the very end, since the last owner's cut may lie behind another partition's open transaction.
    const end = await confirmedEnd(link, controlPlace(context.kafka.prefix));
    const cuts = ofSource(CUTS.among(await control.readUpTo(end)), context.source);
    const previous = cuts.findLast((cut) => cut.partition === partition);

    await this.#restore.reach(previous, link, this.#advanced, signal);
    await this.#inTurn(() => this.#snapshots.publishBase(previous));
    this.#session.waitingFor(undefined);

    for (;;) {
      await pause(this.#snapshotMs, signal);
      const repairs = REPAIRS.among(await control.readAvailable());
      await this.#inTurn(async () => {
        await this.#snapshots.publishDelta();
        if (!repairs.some(({ chain }) => chain === this.#snapshots.chain)) return;
        this.#session.log.warn({}, "A reader found damaged segments; publishing a new base.");
        await this.#snapshots.publishBase();
      });
    }
  }

  /** After one step has failed none may run, or a cut could leave out the deltas that it lost. */
  #inTurn(step: () => Promise<void>): Promise<void> {
    return this.#turns.run(async () => {
      if (this.#failure) throw this.#failure;
      try {
        await step();
      } catch (error) {
        this.#failure = hasCode(error, "damaged") ? new StoreFault("The store is damaged.") : error;
        throw this.#failure;
      }
    });
  }
}
