import { isDeepStrictEqual } from "node:util";
import type {
  ChainCut,
  ChainPoint,
  Cut,
  Manifest,
} from "../../../shared/kafka/deployment/model/manifest.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import { Chain } from "./chain.js";
import type { CutSum } from "./cut-sum.js";

/**
 * Publishes a pruned sum for classifiers to follow, as no partition can tell by itself which
 * features are rare. The chain shares partition 0 of `model` with that partition's own.
 */
export class PrunedChain {
  readonly #session: Session;
  readonly #sum: CutSum;
  #chain: Chain | undefined;
  #follows: ChainPoint | undefined;
  #isDamaged = false;

  constructor(session: Session, sum: CutSum) {
    this.#session = session;
    this.#sum = sum;
  }

  get isDamaged(): boolean {
    return this.#isDamaged;
  }

  /** Call it when the sum is loaded afresh, since no delta leads there. */
  abandon(): void {
    this.#chain = undefined;
    this.#isDamaged = false;
  }

  /** Tells whether the chain that a reader cannot read is this one. */
  heed(chain: string): boolean {
    if (chain !== this.#chain?.start.chain) return false;
    this.#isDamaged = true;
    return true;
  }

  /** Writes what `next` needs beyond `last`, which may be another owner's. */
  async publish(next: Manifest, last: Manifest | undefined): Promise<ChainCut> {
    let chain = this.#isDamaged ? undefined : this.#chain;
    if (chain) await chain.append(await this.#sum.takePrunedDeltas());
    // The sweeper deletes all that lies before the partition's own chain, so this must start later.
    if (!chain || chain.deltasOutweighBase || chain.start.offset < next.cuts[0]!.start.offset) {
      const canSkip = !this.#isDamaged && last && haveSameCounts(last, next);
      this.#follows = chain?.end ?? (canSkip ? last.pruned?.end : undefined);
      chain = await Chain.begin(this.#session, this.#sum.prunedBase());
    }
    this.#chain = chain;
    this.#isDamaged = false;
    const { start, baseEnd, end } = chain;
    return { partition: this.#session.partition, start, baseEnd, end, follows: this.#follows };
  }
}

/** The digest alone leaves out how labels are spelled. */
function haveSameCounts(a: Manifest, b: Manifest): boolean {
  const positions = (cuts: Cut[]) => cuts.map((cut) => cut.positions);
  return (
    a.status.digest === b.status.digest && isDeepStrictEqual(positions(a.cuts), positions(b.cuts))
  );
}
