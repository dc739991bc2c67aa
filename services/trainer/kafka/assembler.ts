import { withLink } from "../../../shared/kafka/client/link.js";
import { confirmedEnd } from "../../../shared/kafka/client/writer.js";
import { controlPlace, controlReader } from "../../../shared/kafka/deployment/control.js";
import {
  CUTS,
  type Cut,
  MANIFESTS,
  type Manifest,
  ofSource,
} from "../../../shared/kafka/deployment/model/manifest.js";
import { damageCounter } from "../../../shared/kafka/deployment/model/model-metrics.js";
import { ChainFault, requestRepair } from "../../../shared/kafka/deployment/model/pieces.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { isCurrent } from "../../../shared/model/blend/weights.js";
import { CutSum } from "./cut-sum.js";
import { FitSchedule } from "./fit-schedule.js";
import { Sweeper } from "./sweeper.js";

/** A classifier applies a manifest's deltas in one pause, so a long advance is several manifests. */
const STEP_BYTES = 256 * 1024;

export interface AssemblerOptions {
  snapshotMs: number;
  onManifest(manifest: Manifest | undefined): void;
}

/** The second job of partition 0's owner: it sums the cuts, fits the blend and publishes manifests. */
export function assemble(session: Session, options: AssemblerOptions): Promise<void> {
  return withLink(session.context.kafka, session.signal, async (link) => {
    const sum = new CutSum(link, session.context.settings);
    try {
      await new Assembler(session, link, sum, options).run();
    } finally {
      options.onManifest(undefined);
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
  readonly #sweeper: Sweeper;
  readonly #countDamage: () => void;
  #manifest: Manifest | undefined;

  constructor(session: Session, link: DeploymentLink, sum: CutSum, options: AssemblerOptions) {
    this.#session = session;
    this.#link = link;
    this.#sum = sum;
    this.#options = options;
    this.#fits = new FitSchedule(options.snapshotMs);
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
    this.#manifest = ofSource(MANIFESTS.among(records), source).at(-1);

    for (;;) {
      const cuts = ofSource(CUTS.among(records), source);
      if (cuts.length > 0) await this.#take(cuts);
      const isUnfitted = this.#sum.cuts !== undefined && !this.#manifest?.fitted;
      if (isUnfitted && this.#fits.isDue()) await this.#publish();
      await this.#sweeper.sweep();
      // Cuts that come close together share a manifest, however many partitions there are.
      if (cuts.length > 0) await this.#link.pause(this.#options.snapshotMs / 8);
      const hasChores = isUnfitted || this.#sweeper.hasWork;
      ({ records } = await control.read(
        hasChores ? Math.min(this.#options.snapshotMs, 1000) : undefined,
      ));
    }
  }

  async #take(cuts: Cut[]): Promise<void> {
    for (const cut of cuts) this.#latest.set(cut.partition, cut);
    if (this.#latest.size < this.#session.context.partitions.features) return;
    if (await this.#advance(cuts)) return;
    try {
      await this.#sum.load([...this.#latest.values()].sort((a, b) => a.partition - b.partition));
    } catch (error) {
      if (!(error instanceof ChainFault)) throw error;
      // The new base will come as a cut, and that starts the next attempt.
      this.#session.log.error({}, error.message);
      this.#countDamage();
      return requestRepair(this.#link, error);
    }
    await this.#publish();
  }

  /** Follows the cuts by their deltas. False means that the sum must be loaded afresh. */
  async #advance(cuts: Cut[]): Promise<boolean> {
    let step = 0;
    for (const [i, cut] of cuts.entries()) {
      const bytes = await this.#sum.advance(cut).catch((error) => {
        if (!(error instanceof ChainFault)) throw error;
      });
      if (bytes === undefined) return false;
      step += bytes;
      if (step < STEP_BYTES && i < cuts.length - 1) continue;
      await this.#publish();
      step = 0;
    }
    return true;
  }

  async #publish(): Promise<void> {
    const { context, writer } = this.#session;
    const last = this.#manifest;
    // Weights of an earlier release are fitted afresh.
    let described =
      last && isCurrent(last.weights) ? await this.#sum.describe(last.weights) : undefined;
    const isSame = described?.status.digest === last?.status.digest;
    let fitted = isSame && last?.fitted === true;
    if (!isSame) this.#fits.noteChange();
    if (!described || (!fitted && this.#fits.isDue())) {
      described = await this.#fits.timed(() => this.#sum.describe(undefined));
      fitted = true;
    }

    const manifest: Manifest = {
      source: context.source,
      createdAt: Date.now(),
      cuts: this.#sum.cuts!,
      fitted,
      trained: last?.trained === true || described.status.papers > 0,
      ...described,
    };
    await writer.commit([MANIFESTS.output(context.kafka.prefix, "latest", manifest)]);
    this.#manifest = manifest;
    this.#sweeper.replacedBy(manifest);
    this.#options.onManifest(manifest);
  }
}
