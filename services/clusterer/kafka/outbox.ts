import type { Consumed, Output } from "../../../shared/kafka/client/writer.js";
import { publicOutput, type ToOutput } from "../../../shared/kafka/deployment/public-records.js";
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
  readonly #outputOf: Record<Lane, ToOutput>;
  readonly #turns = new Serial();
  #markedAt = 0;
  /** As of the last batch of events. */
  offsets: Offsets = {};

  private constructor(session: Session, inputs: LanePartition[], outputOf: Record<Lane, ToOutput>) {
    this.#session = session;
    this.#inputs = inputs;
    this.#outputOf = outputOf;
  }

  static async open(session: Session, registry: Registry | undefined): Promise<Outbox> {
    const { topics, partitions } = session.context;
    const outputTo = (role: "clusters" | "clustersBackfill") =>
      publicOutput(registry, {
        topic: topics[role],
        partitions: partitions[role],
        schema: "cluster-event",
      });
    return new Outbox(session, await lanePartitions(session.link, "features"), {
      live: await outputTo("clusters"),
      backfill: await outputTo("clustersBackfill"),
    });
  }

  /** Commits the events together with the checkpoint that accounts for them. */
  async sendEvents(events: readonly LaneEvent[], state: ClusterState): Promise<void> {
    const { context, link } = this.#session;
    const { source, kafka, metrics, service } = context;
    const offsets = offsetsOf(state);
    const outputs = events.map(({ lane, event }) => this.#outputOf[lane](event));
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
