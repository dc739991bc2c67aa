import { withLink } from "../../../shared/kafka/client/link.js";
import { pause } from "../../../shared/kafka/client/outage.js";
import { PartitionReader } from "../../../shared/kafka/client/reader.js";
import { GATHER_MS } from "../../../shared/kafka/deployment/runner.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { Serial } from "../../../shared/serial.js";
import { Condition, type Task, together } from "../../../shared/tasks.js";
import type { StreamSettings } from "../settings.js";
import type { ClusterState } from "../stream/cluster-state.js";
import { Clusterer } from "../stream/clusterer.js";
import {
  covers,
  furthest,
  type LanePartition,
  lanePartitions,
  notesReader,
  type Offsets,
  offsetName,
  REBUILT,
  REQUESTS,
} from "./notes.js";
import type { Outbox } from "./outbox.js";
import { offsetsOf, titlesOf } from "./positions.js";

export interface ActiveOptions {
  settings: Partial<StreamSettings>;
  /** The least time between two reports. */
  reportMs: number;
}

/** One spell as the active clusterer: it reads both lanes, reports, and rebuilds on request. */
export class ActiveClusterer {
  readonly #session: Session;
  readonly #state: ClusterState;
  readonly #outbox: Outbox;
  readonly #reportMs: number;
  readonly #clusterer: Clusterer;
  readonly #changed = new Condition();
  readonly #reports = new Serial();
  #isReported = false;

  constructor(session: Session, state: ClusterState, outbox: Outbox, options: ActiveOptions) {
    this.#session = session;
    this.#state = state;
    this.#outbox = outbox;
    this.#reportMs = options.reportMs;
    const wake = () => {
      this.#isReported = false;
      this.#changed.notifyAll();
    };
    outbox.offsets = offsetsOf(state);
    this.#clusterer = new Clusterer(state, {
      settings: options.settings,
      publish: (events) => outbox.sendEvents(events, state).then(wake),
      // The report then throws the failure, which ends the session.
      onFailure: wake,
    });
  }

  async run(): Promise<void> {
    const { link, signal } = this.#session;
    try {
      await this.#state.loadPlacer();
      const inputs = (await lanePartitions(link, "features")).filter(
        ({ lane }) => lane === "live" || !this.#outbox.historyRefusal,
      );
      this.#session.waitingFor(undefined);
      this.#clusterer.rebuildIfDue();
      await together(signal, [
        (signal) => this.#keepReporting(signal),
        (signal) => this.#serveRequests(signal),
        ...inputs.map(
          (place): Task =>
            (signal) =>
              this.#read(place, signal),
        ),
      ]);
    } finally {
      await this.#clusterer.close();
    }
  }

  async #read(place: LanePartition, signal: AbortSignal): Promise<void> {
    const { context, log, watch } = this.#session;
    const name = offsetName(place);
    const start = this.#outbox.offsets[name];
    const input = watch(place, start === undefined ? undefined : { offset: start });
    await withLink(context.kafka, signal, async (link) => {
      const reader = new PartitionReader(link, place, input.cursor);
      while (!signal.aborted) {
        const batch = await reader.read();
        if (batch.next === (this.#outbox.offsets[name] ?? 0)) continue;
        await this.#clusterer.add(titlesOf(batch, log), place.lane, { [name]: batch.next });
        input.done(batch);
        if (batch.lag === 0) await pause(GATHER_MS, signal);
      }
    });
  }

  async #keepReporting(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.#changed.until(() => !this.#isReported, signal);
      await this.#report();
      await pause(this.#reportMs, signal);
    }
  }

  #report(rebuilt?: Offsets): Promise<void> {
    return this.#reports.run(async () => {
      this.#isReported = true;
      // Taken first, so that the report covers at least these.
      const { offsets } = this.#outbox;
      const report = await this.#clusterer.report();
      await this.#outbox.sendReport(report, offsets, rebuilt);
      const { metrics } = this.#session.context;
      metrics.gauge("cluster_papers", "Papers that the clusterer holds.").set(report.papers);
      metrics.gauge("cluster_topics", "Topics at present.").set(report.topicCount);
      metrics
        .gauge("cluster_rebuilds", "Rebuilds since the deployment began.")
        .set(report.rebuilds);
    });
  }

  #serveRequests(signal: AbortSignal): Promise<void> {
    const { context, log } = this.#session;
    return withLink(context.kafka, signal, async (link) => {
      const reader = notesReader(link);
      let wanted: Offsets = {};
      let done: Offsets = {};
      while (!signal.aborted) {
        const { records, lag } = await reader.read();
        const requests = REQUESTS.among(records, context.source);
        for (const { offsets } of requests) wanted = furthest(wanted, offsets);
        if (this.#outbox.historyRefusal) {
          if (requests.length > 0) await this.#outbox.refuseRebuild(wanted);
          continue;
        }
        done = furthest(done, REBUILT.latest(records, context.source)?.offsets ?? {});
        if (lag > 0 || covers(done, wanted)) continue;
        await this.#changed.until(() => covers(this.#outbox.offsets, wanted), signal);
        log.info({ papers: this.#state.totals.papers }, "Rebuilding the topics on request.");
        await this.#clusterer.rebuild({ signal });
        await this.#report(wanted);
        done = wanted;
      }
    });
  }
}
