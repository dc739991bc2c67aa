import type { Example, FeatureRecord } from "../../../shared/features.js";
import { CUTS, type Cut } from "../../../shared/kafka/deployment/model/manifest.js";
import type { Segment } from "../../../shared/kafka/deployment/model/pieces.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { featuresTopic, LANES } from "../../../shared/kafka/deployment/topics.js";
import { encodeCounts } from "../../../shared/model/counts/base.js";
import { CHANGING } from "../learning.js";
import type { Commit } from "../trainer.js";
import { Chain } from "./chain.js";
import type { PartitionStore } from "./partition-store.js";
import { encodeSampleChanges } from "./sample-changes.js";
import { SampleShare, shareSize } from "./sample-share.js";
import { BASE_SEGMENT_BYTES, STEP_BYTES } from "./segment-sizes.js";

const EXAMPLES_A_SEGMENT = 1000;

/** Publishes a partition's state as cuts. Nothing may be learned while a call is under way. */
export class Snapshots {
  readonly #session: Session;
  readonly #store: PartitionStore;
  readonly #share: SampleShare;
  #chain: Chain | undefined;
  #follows: Cut["follows"];
  #deltas: Buffer[] = [];
  #last: Cut | undefined;

  constructor(session: Session, store: PartitionStore) {
    this.#session = session;
    this.#store = store;
    this.#share = new SampleShare(store.trainer, shareSize(session.context.partitions.features));
  }

  get chain(): string | undefined {
    return this.#chain?.start.chain;
  }

  /** Enough has been learned that the next cut should not wait for its time. */
  get isFull(): boolean {
    return this.#deltas.reduce((sum, delta) => sum + delta.length, 0) >= STEP_BYTES;
  }

  learned(records: readonly FeatureRecord[], { delta, effects }: Commit): void {
    // Until the first base there is nothing to add to.
    if (!this.#chain || !delta) return;
    this.#deltas.push(delta);
    for (const [i, effect] of effects.entries()) {
      if (CHANGING.has(effect)) this.#share.note(records[i]!);
    }
  }

  /** Publishes what has changed since the last cut, if anything has. */
  async publishDelta(): Promise<void> {
    if (!this.#chain || this.#isAt(this.#last)) return;
    const segments = this.#deltas.splice(0).map((bytes): Segment => ({ kind: "counts", bytes }));
    const changes = await this.#share.takeChanges();
    if (changes) segments.push({ kind: "sample", bytes: encodeSampleChanges(changes) });
    await this.#chain.append(segments);
    await this.#commitCut(this.#chain);
    if (this.#chain.deltasOutweighBase) await this.publishBase();
  }

  /** Starts a new chain. `previous` is the partition's last cut, by this owner or another. */
  async publishBase(previous = this.#last): Promise<void> {
    this.#follows = this.#isAt(previous) ? previous?.end : undefined;
    this.#deltas = [];
    this.#chain = await Chain.begin(this.#session, this.#base(await this.#share.takeAll()));
    await this.#commitCut(this.#chain);
  }

  *#base(share: Example[]): Generator<Segment> {
    const { counts } = this.#store.trainer;
    for (const bytes of encodeCounts(counts, { segmentBytes: BASE_SEGMENT_BYTES })) {
      yield { kind: "counts", bytes };
    }
    for (let at = 0; at < share.length; at += EXAMPLES_A_SEGMENT) {
      const added = share.slice(at, at + EXAMPLES_A_SEGMENT);
      yield { kind: "sample", bytes: encodeSampleChanges({ removed: [], added }) };
    }
  }

  async #commitCut({ start, baseEnd, end }: Chain): Promise<void> {
    const { context, partition, group, writer } = this.#session;
    const { positions, trainer } = this.#store;
    const cut: Cut = {
      partition,
      source: context.source,
      positions,
      digest: trainer.counts.digest,
      start,
      baseEnd,
      end,
      follows: this.#follows,
    };
    // The group's offsets are only for Kafka's own tools: a trainer resumes from its store.
    const offsets = LANES.map((lane) => ({
      topic: featuresTopic(context.topics, lane),
      partition,
      offset: positions[lane],
    }));
    const output = CUTS.output(context.kafka.prefix, partition, cut);
    await writer.commit([output], { group, positions: offsets });
    this.#last = cut;
  }

  #isAt(cut: Cut | undefined): boolean {
    const { positions, trainer } = this.#store;
    const isLevel = LANES.every((lane) => cut?.positions[lane] === positions[lane]);
    return isLevel && cut?.digest === trainer.counts.digest;
  }
}
