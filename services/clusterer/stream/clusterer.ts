import { isDeepStrictEqual } from "node:util";
import { Serial } from "../../../shared/serial.js";
import { Store } from "../../../shared/store/store.js";
import type { Watch } from "../batch/in-thread.js";
import { STREAM_SETTINGS, type StreamSettings, withChoices } from "../settings.js";
import { takeIn } from "./arrivals.js";
import { ClusterState } from "./cluster-state.js";
import { Rebuild, type Step } from "./rebuild.js";
import { buildReport, type ClusterReport } from "./report.js";
import { TitleStore } from "./title-store.js";
import { type Page, papersOfTopic, type TopicPaper } from "./topic-papers.js";
import type { Lane, LaneEvent, TitleRecord } from "./types.js";

/** A rebuild is due once this share of the papers has changed on the live lane. */
const REBUILD_GROWTH = 0.25;
const FEWEST_CHANGES = 100;
/** Past this many samples' worth of counted titles, arrivals wait for the running rebuild. */
const MOST_SAMPLES_COUNTED = 1.5;

export interface ClustererOptions {
  /** Those given replace the ones remembered with the state. */
  settings?: Partial<StreamSettings>;
  /** Gets each batch of events before the store does, so a crash repeats events and loses none. */
  publish(events: LaneEvent[], state: ClusterState): Promise<void> | void;
  /** False leaves every rebuild to `rebuild`. */
  rebuildsItself?: boolean;
  /** A rebuild has failed, perhaps in the background. Every later call throws its error. */
  onFailure?(): void;
}

/** Places titles as they arrive, and rebuilds its topics in the background as they grow. */
export class Clusterer {
  readonly #state: ClusterState;
  readonly #options: ClustererOptions;
  readonly #turns = new Serial();
  readonly #papersAtOpening: number;
  #changesSinceOpening = 0;
  #isClosed = false;
  #running: { stop: AbortController; ended: Promise<void> } | undefined;
  /** After a failed step, memory is ahead of the store, so nothing more may be done. */
  #failure: { error: unknown } | undefined;

  constructor(state: ClusterState, options: ClustererOptions) {
    this.#state = state;
    this.#options = options;
    this.#papersAtOpening = state.totals.papers;
    // A state from before topics used meaning lacks `topics`. Adding it makes a rebuild due.
    const remembered = withChoices(STREAM_SETTINGS, state.progress.settings);
    state.progress.settings = withChoices(remembered, options.settings ?? {});
  }

  static async open(folder: string, options: ClustererOptions): Promise<Clusterer> {
    return new Clusterer(await ClusterState.open(folder), options);
  }

  /**
   * Live titles are placed at once. Backfilled ones wait for `rebuild`, which gives each one event.
   * `positions` are stored in the same batch, for a caller that resumes.
   */
  async add(
    records: readonly TitleRecord[],
    lane: Lane = "live",
    positions: Record<string, unknown> = {},
  ): Promise<void> {
    const state = this.#state;
    const { progress } = state;
    const room = MOST_SAMPLES_COUNTED * progress.settings.sample;
    if ((state.placer?.titles ?? 0) > room) await this.#running?.ended;
    await this.#step(async (events) => {
      const before = progress.changes.live;
      for (const event of await takeIn(state, records, lane, lane === "live")) events.push(event);
      this.#changesSinceOpening += progress.changes.live - before;
      Object.assign(state.positions, positions);
    });
    this.rebuildIfDue();
  }

  position<T>(name: string): T | undefined {
    return this.#state.positions[name] as T | undefined;
  }

  /** Those of the ids that have a title here. */
  async holds(ids: readonly string[]): Promise<Set<string>> {
    const entries = await this.#turns.run(() => this.#state.store.entries(ids));
    return new Set(ids.filter((id) => entries.get(id)?.title !== undefined));
  }

  get isRebuilding(): boolean {
    return this.#running !== undefined;
  }

  /** Resolves when the topics are those of `cluster` on all papers added before the call. */
  async rebuild(watch: Watch = {}): Promise<void> {
    while (this.#running) await this.#cancelRebuild();
    await this.#turns.run(() => this.#throwFailure());
    if (this.#isCurrent()) return;
    while (this.#running) await this.#cancelRebuild();
    await this.#start(watch);
  }

  /** Starts a rebuild in the background if enough has changed. Its failure is thrown by the next call. */
  rebuildIfDue(): void {
    this.#throwFailure();
    if (this.#options.rebuildsItself === false || this.#isClosed) return;
    if (this.#running || !this.#isDue()) return;
    this.#start({ inBackground: true }).then(
      () => this.#failure ?? this.rebuildIfDue(),
      () => undefined,
    );
  }

  /** For the end of an input: rebuilds if that is due, or if the input was a large part of all. */
  async finish(watch?: Watch): Promise<void> {
    const wasLarge = this.#changesSinceOpening > REBUILD_GROWTH * this.#papersAtOpening;
    if (wasLarge || this.#isDue()) await this.rebuild(watch);
    this.#throwFailure();
  }

  report(): Promise<ClusterReport> {
    const state = this.#state;
    return this.#turns.run(() => {
      this.#throwFailure();
      return buildReport(state.store, state, state.topics.all);
    });
  }

  papersOf(topic: string, page?: Page): Promise<TopicPaper[]> {
    const { store, topics } = this.#state;
    return this.#turns.run(() => {
      this.#throwFailure();
      return papersOfTopic(store, topics.all, topic, page);
    });
  }

  /** A rebuild under way is dropped, and is due again at the next opening. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    while (this.#running) await this.#cancelRebuild();
    await this.#turns.run(() => this.#state.store.close());
  }

  readonly #step: Step = (work) =>
    this.#turns.run(async () => {
      this.#throwFailure();
      try {
        const events: LaneEvent[] = [];
        await work(events);
        this.#state.progress.commit++;
        await this.#options.publish(events, this.#state);
        await this.#state.commit();
      } catch (error) {
        this.#failure = { error };
        throw error;
      }
    });

  #start({ signal, ...rest }: Watch): Promise<void> {
    const stop = new AbortController();
    const watch = {
      signal: AbortSignal.any([stop.signal, ...(signal ? [signal] : [])]),
      ...rest,
    };
    const done = new Rebuild(this.#state, this.#step, watch).run().finally(() => {
      this.#running = undefined;
    });
    const ended = done.catch((error) => {
      if (!watch.signal.aborted) this.#failure ??= { error };
      if (this.#failure) this.#options.onFailure?.();
    });
    this.#running = { stop, ended };
    return done;
  }

  async #cancelRebuild(): Promise<void> {
    this.#running?.stop.abort();
    await this.#running?.ended;
  }

  #isCurrent(): boolean {
    const { progress, totals } = this.#state;
    const { changes } = progress;
    const open = changes.live + changes.backfill + totals.waiting.live + totals.waiting.backfill;
    return open === 0 && !this.#hasNewSettings();
  }

  #isDue(): boolean {
    const { progress, totals } = this.#state;
    const enough = Math.max(FEWEST_CHANGES, REBUILD_GROWTH * progress.rebuiltPapers);
    return progress.changes.live >= enough || totals.waiting.live > 0 || this.#hasNewSettings();
  }

  #hasNewSettings(): boolean {
    const { rebuiltWith, settings } = this.#state.progress;
    return rebuiltWith !== undefined && !isDeepStrictEqual(rebuiltWith, settings);
  }

  #throwFailure(): void {
    if (this.#failure) throw this.#failure.error;
  }
}

/** The topics in a folder as they stand, also while another process writes. Undefined if none. */
export async function readReport(folder: string): Promise<ClusterReport | undefined> {
  if (!Store.exists(folder)) return undefined;
  const store = await TitleStore.open(folder, { readOnly: true });
  try {
    const head = await store.head();
    return head && (await buildReport(store, head, await store.topics()));
  } finally {
    await store.close();
  }
}
