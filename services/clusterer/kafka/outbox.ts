import type { PapersortError } from "../../../shared/errors.js";
import { Outage, outlast } from "../../../shared/kafka/client/outage.js";
import type { Consumed } from "../../../shared/kafka/client/transactions.js";
import type { Output } from "../../../shared/kafka/client/writer.js";
import {
  isLastingRefusal,
  publicOutput,
  type ToOutput,
} from "../../../shared/kafka/deployment/public-records.js";
import type { Registry } from "../../../shared/kafka/deployment/registry/registry.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { Serial } from "../../../shared/serial.js";
import type { ClusterState } from "../stream/cluster-state.js";
import type { ClusterReport } from "../stream/report.js";
import type { Lane, LaneEvent } from "../stream/types.js";
import {
  CHECKPOINTS,
  endsOf,
  type LanePartition,
  lanePartitions,
  type Offsets,
  offsetName,
  REBUILT,
  REFUSALS,
  REPORTS,
} from "./notes.js";
import { offsetsOf, watermarkOf } from "./positions.js";

/** A restore reads again the events of at most this long before the store's last batch. */
const WATERMARK_MS = 60_000;
const LARGEST_REPORT_BYTES = 2 ** 19;

/** All that the active clusterer writes to Kafka, one transaction at a time. */
export class Outbox {
  readonly #session: Session;
  readonly #inputs: LanePartition[];
  readonly #registry: Registry | undefined;
  readonly #outputOf: Partial<Record<Lane, ToOutput>> = {};
  readonly #turns = new Serial();
  #markedAt = 0;
  /** As of the last batch of events. */
  offsets: Offsets = {};
  /** Set if the registry will not have `clusters.backfill`. History then waits, and live papers go on. */
  historyRefusal: PapersortError | undefined;

  private constructor(session: Session, inputs: LanePartition[], registry: Registry | undefined) {
    this.#session = session;
    this.#inputs = inputs;
    this.#registry = registry;
  }

  static async open(session: Session, registry: Registry | undefined): Promise<Outbox> {
    const outbox = new Outbox(session, await lanePartitions(session.link, "features"), registry);
    if (registry) session.waitingFor("the Schema Registry");
    outbox.#outputOf.live = await outbox.#outputTo("clusters");
    await outbox.#openHistory();
    if (registry) session.waitingFor("its restore");
    return outbox;
  }

  /** Answers a request for a rebuild while there is a `historyRefusal`. */
  async refuseRebuild(offsets: Offsets): Promise<void> {
    await this.#openHistory();
    // The next session reads both lanes.
    if (!this.historyRefusal) throw new Outage("The registry now accepts the topics of history.");
    const { source, kafka } = this.#session.context;
    const { code, message } = this.historyRefusal;
    await this.#commit([REFUSALS.output(kafka.prefix, { source, offsets, code, message })]);
  }

  /** Commits the events together with the checkpoint that accounts for them. */
  async sendEvents(events: readonly LaneEvent[], state: ClusterState): Promise<void> {
    const { context, link } = this.#session;
    const { source, kafka, metrics, service } = context;
    const offsets = offsetsOf(state);
    const outputs = events.map(({ lane, event }) => {
      const toOutput = this.#outputOf[lane];
      if (!toOutput) throw this.historyRefusal;
      return toOutput(event);
    });
    const note = CHECKPOINTS.output(kafka.prefix, { source, offsets, progress: state.progress });
    await this.#commit([...outputs, note], this.#consumed(offsets));
    this.offsets = offsets;

    const written = metrics.counter("records_out_total", "Records committed.", [
      "service",
      "topic",
    ]);
    for (const { topic } of outputs) written.inc({ service, topic });
    if (Date.now() - this.#markedAt < WATERMARK_MS) return;
    this.#markedAt = Date.now();
    watermarkOf(state)!.events = await this.#turns.run(() => endsOf(link, "clusters"));
  }

  /** `rebuilt` answers a request for a rebuild. */
  sendReport(full: ClusterReport, offsets: Offsets, rebuilt?: Offsets): Promise<void> {
    const { source, kafka } = this.#session.context;
    const report = { ...full };
    while (Buffer.byteLength(JSON.stringify(report)) > LARGEST_REPORT_BYTES) {
      report.topics = report.topics.slice(0, report.topics.length >> 1);
    }
    const outputs = [REPORTS.output(kafka.prefix, { source, offsets, report })];
    if (rebuilt) outputs.push(REBUILT.output(kafka.prefix, { source, offsets: rebuilt }));
    return this.#commit(outputs);
  }

  async #openHistory(): Promise<void> {
    try {
      this.#outputOf.backfill = await this.#outputTo("clustersBackfill");
      this.historyRefusal = undefined;
    } catch (error) {
      if (!isLastingRefusal(error)) throw error;
      this.historyRefusal = error;
      this.#session.log.error({ code: error.code }, `History is not clustered. ${error.message}`);
    }
  }

  #outputTo(role: "clusters" | "clustersBackfill"): Promise<ToOutput> {
    const topic = this.#session.context.topics[role];
    return outlast(this.#session, () =>
      publicOutput(this.#registry, { topic, schema: "cluster-event" }),
    );
  }

  /** The checkpoint is what counts. The group's offsets are for tools that watch lag. */
  #consumed(offsets: Offsets): Consumed | undefined {
    const positions = this.#inputs.flatMap((place) => {
      const offset = offsets[offsetName(place)];
      const hasMoved = offset !== undefined && offset !== this.offsets[offsetName(place)];
      return hasMoved ? { topic: place.topic, partition: place.partition, offset } : [];
    });
    return positions.length > 0 ? { group: this.#session.group, positions } : undefined;
  }

  #commit(outputs: Output[], consumed?: Consumed): Promise<void> {
    return this.#turns.run(() => this.#session.writer.commit(outputs, consumed));
  }
}
