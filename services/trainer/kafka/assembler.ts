import { isDeepStrictEqual } from "node:util";
import { withLink } from "../../../shared/kafka/client/link.js";
import type { KafkaRecord } from "../../../shared/kafka/client/wire/batch-layout.js";
import { confirmedEnd } from "../../../shared/kafka/client/writer.js";
import { controlPlace, controlReader } from "../../../shared/kafka/deployment/control.js";
import { attach, describeAttachment } from "../../../shared/kafka/deployment/model/attachments.js";
import {
  type Attachment,
  attachedWeights,
  CUTS,
  type Cut,
  MANIFESTS,
  type Manifest,
  ofSource,
  REPAIRS,
} from "../../../shared/kafka/deployment/model/manifest.js";
import { damageCounter } from "../../../shared/kafka/deployment/model/model-metrics.js";
import { type Given, ModelNotes } from "../../../shared/kafka/deployment/model/model-notes.js";
import { ChainFault, requestRepair } from "../../../shared/kafka/deployment/model/pieces.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { MAX_LABELS } from "../../../shared/model/counts/labels.js";
import { NO_MODEL } from "../../../shared/model/model.js";
import { CutSum } from "./cut-sum.js";
import { FitSchedule } from "./fit-schedule.js";
import type { Described } from "./model-sum.js";
import { PrunedChain } from "./pruned-chain.js";
import { PRUNED_STEP_BYTES, STEP_BYTES } from "./segment-sizes.js";
import { reportSizes } from "./sum-metrics.js";
import { Sweeper } from "./sweeper.js";

export interface AssemblerOptions {
  snapshotMs: number;
  onManifest(manifest: Manifest | undefined): void;
}

/** The second job of partition 0's owner: it sums the cuts, fits the blend and publishes manifests. */
export function assemble(session: Session, options: AssemblerOptions): Promise<void> {
  return withLink(session.context.kafka, session.signal, async (link) => {
    const { settings, cacheFolder, metrics } = session.context;
    const sum = new CutSum(link, { settings, folder: cacheFolder });
    try {
      await new Assembler(session, link, sum, options).run();
    } finally {
      options.onManifest(undefined);
      reportSizes(metrics, undefined);
      await sum.close();
    }
  });
}

class Assembler {
  readonly #session: Session;
  readonly #link: DeploymentLink;
  readonly #sum: CutSum;
  readonly #options: AssemblerOptions;
  readonly #latest = new Map<number, Cut>();
  readonly #fits: FitSchedule;
  readonly #pruned: PrunedChain;
  readonly #sweeper: Sweeper;
  readonly #countDamage: () => void;
  readonly #notes: ModelNotes;
  #manifest: Manifest | undefined;
  /** The weights that the sum has, and that readers can get from `control`. */
  #weights: Attachment | undefined;
  /** What the sum was loaded with. */
  #given: Given | undefined;
  #isPastLimit = false;

  constructor(session: Session, link: DeploymentLink, sum: CutSum, options: AssemblerOptions) {
    this.#session = session;
    this.#link = link;
    this.#sum = sum;
    this.#options = options;
    this.#notes = new ModelNotes(session.context.source);
    this.#fits = new FitSchedule(options.snapshotMs);
    this.#pruned = new PrunedChain(session, sum);
    this.#sweeper = new Sweeper(link, options.snapshotMs, session.log);
    this.#countDamage = damageCounter(session.context.metrics, session.context.service);
  }

  async run(): Promise<never> {
    const { kafka, source } = this.#session.context;
    const control = controlReader(this.#link);
    // To the very end, so that this starts from no older cuts than the last manifest did.
    let records = await control.readUpTo(
      await confirmedEnd(this.#link, controlPlace(kafka.prefix)),
    );
    this.#notes.take(records);
    await this.#resume();

    for (;;) {
      const cuts = ofSource(CUTS.among(records), source);
      if (cuts.length > 0 || this.#hasNewSetup) await this.#take(cuts);
      const isUnfitted = this.#sum.cuts !== undefined && !(this.#weights && this.#manifest?.fitted);
      if (this.#pruned.isDamaged || (isUnfitted && this.#fits.isDue())) await this.#publish();
      await this.#sweeper.sweep();
      // Cuts that come close together share a manifest, however many partitions there are.
      const gatherMs = this.#options.snapshotMs / (this.#isPruned ? 2 : 8);
      if (cuts.length > 0) await this.#link.pause(gatherMs);
      const hasChores = isUnfitted || this.#sweeper.hasWork;
      ({ records } = await control.read(
        hasChores ? Math.min(this.#options.snapshotMs, 1000) : undefined,
      ));
      this.#notes.take(records);
      this.#heedRepairs(records);
    }
  }

  /** Each step of a pruned sum reads the disk, so it takes fewer and larger ones. */
  get #isPruned(): boolean {
    return this.#given?.setup.minCount !== undefined;
  }

  get #hasNewSetup(): boolean {
    return this.#notes.given !== this.#given;
  }

  /** Goes on from the last manifest. Weights of format 1, or damaged ones, are fitted afresh. */
  async #resume(): Promise<void> {
    const { latest } = this.#notes;
    this.#manifest = latest?.manifest;
    const weights = latest && attachedWeights(latest.manifest);
    const bytes = weights && latest.attachments.find(weights);
    if (!bytes) return;
    await this.#sum.adopt(bytes);
    this.#weights = weights;
  }

  #heedRepairs(records: KafkaRecord[]): void {
    const repairs = REPAIRS.among(records);
    if (repairs.some(({ chain }) => this.#pruned.heed(chain))) {
      this.#session.log.warn({}, "A reader found damaged segments; publishing a new base.");
    }
    if (!repairs.some(({ chain }) => chain === this.#weights?.hash)) return;
    this.#session.log.warn({}, "A reader found damaged weights; publishing them again.");
    this.#weights = undefined;
  }

  async #take(cuts: Cut[]): Promise<void> {
    for (const cut of cuts) this.#latest.set(cut.partition, cut);
    if (this.#latest.size < this.#session.context.partitions.features) return;
    if (!this.#hasNewSetup && (await this.#advance(cuts))) return;
    try {
      await this.#load();
    } catch (error) {
      if (!(error instanceof ChainFault)) throw error;
      // The new base will come as a cut, and that starts the next attempt.
      this.#session.log.error({}, error.message);
      this.#countDamage();
      return requestRepair(this.#link, error);
    }
    await this.#publish();
  }

  async #load(): Promise<void> {
    this.#given = this.#notes.given;
    const { setup, attachments } = this.#given;
    this.#sum.cuts = undefined;
    this.#pruned.abandon();
    const cuts = [...this.#latest.values()].sort((a, b) => a.partition - b.partition);
    await this.#sum.load(cuts, {
      labels: setup.labels && attachments.read(setup.labels),
      origin: setup.origin && { ...setup.origin, file: attachments.read(setup.origin.file) },
      minCount: setup.minCount,
    });
  }

  /** Follows the cuts by their deltas. False means that the sum must be loaded afresh. */
  async #advance(cuts: Cut[]): Promise<boolean> {
    const fullStep = this.#isPruned ? PRUNED_STEP_BYTES : STEP_BYTES;
    let step = 0;
    for (const [i, cut] of cuts.entries()) {
      const bytes = await this.#sum.advance(cut).catch((error) => {
        if (!(error instanceof ChainFault)) throw error;
      });
      if (bytes === undefined) return false;
      step += bytes;
      if (step < fullStep && i < cuts.length - 1) continue;
      await this.#publish();
      step = 0;
    }
    return true;
  }

  async #publish(): Promise<void> {
    const { context, writer } = this.#session;
    const { prefix } = context.kafka;
    const last = this.#manifest;
    const { weights: bytes, sizes, ...described } = await this.#describe();
    const weights = bytes ? describeAttachment("weights", bytes) : this.#weights!;
    const manifest: Manifest = {
      source: context.source,
      createdAt: Date.now(),
      cuts: this.#sum.cuts!,
      weights,
      setup: this.#given?.setup,
      fitted: bytes !== undefined || (this.#isAsPublished(described) && last?.fitted === true),
      trained: last?.trained === true || described.status.model !== NO_MODEL,
      ...described,
    };
    if (this.#isPruned) manifest.pruned = await this.#pruned.publish(manifest, last);

    const areNew = bytes && weights.hash !== this.#weights?.hash;
    const pieces = areNew ? attach(prefix, weights, bytes, last && attachedWeights(last)) : [];
    await writer.commit([...pieces, MANIFESTS.output(prefix, "latest", manifest)]);
    this.#manifest = manifest;
    this.#weights = weights;
    this.#sweeper.replacedBy(manifest);
    this.#options.onManifest(manifest);
    reportSizes(context.metrics, sizes);
    this.#reportLimit(manifest);
  }

  /** With the weights that there are, unless they are unusable or a fit is due. */
  async #describe(): Promise<Described> {
    const last = this.#manifest;
    const canKeep = this.#weights && isDeepStrictEqual(last?.setup, this.#given?.setup);
    const kept = canKeep ? await this.#sum.describe({ refit: false }) : undefined;
    const isSame = kept !== undefined && this.#isAsPublished(kept);
    if (!isSame) this.#fits.noteChange();
    if (kept && ((isSame && last?.fitted) || !this.#fits.isDue())) return kept;
    return this.#fits.timed(() => this.#sum.describe({ refit: true }));
  }

  /** A pruned digest can miss a change to a paper of the fit's sample, which its cut's shows. */
  #isAsPublished({ status }: Pick<Described, "status">): boolean {
    const last = this.#manifest;
    if (status.digest !== last?.status.digest) return false;
    return this.#sum.cuts!.every(({ digest }, i) => digest === last.cuts[i]?.digest);
  }

  #reportLimit({ status: { labelsPastLimit = 0 } }: Manifest): void {
    const wasPastLimit = this.#isPastLimit;
    this.#isPastLimit = labelsPastLimit > 0;
    if (wasPastLimit || !this.#isPastLimit) return;
    this.#session.log.error(
      { labelsPastLimit },
      `The model has passed the limit of ${MAX_LABELS} labels, and answers with the largest; check what producers put in "labels".`,
    );
  }
}
