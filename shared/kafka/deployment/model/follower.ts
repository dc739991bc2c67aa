import type { Log } from "../../../log.js";
import type { BlendWeights } from "../../../model/blend/weights.js";
import type { Model } from "../../../model/model.js";
import { Condition } from "../../../tasks.js";
import { withLink } from "../../client/link.js";
import { outlast } from "../../client/outage.js";
import { controlReader } from "../control.js";
import type { Deployment } from "../deployment.js";
import type { DeploymentLink } from "../options.js";
import { checkedModel, countSegments, haveSameWeights, loadManifest, weightsOf } from "./load.js";
import { chainsOf, type Manifest, stretchesBetween } from "./manifest.js";
import { ModelNotes, type Published } from "./model-notes.js";
import { ChainFault, requestRepair } from "./pieces.js";

export interface ModelVersion {
  model: Model;
  manifest: Manifest;
}

export interface FollowerOptions {
  deployment: Pick<Deployment, "kafka" | "source">;
  log: Log;
  /** Told of each change of version, and how long it kept this thread from other work. */
  onSwitch?(how: "delta" | "reload", pauseMs: number): void;
  onDamage?(): void;
}

/**
 * Keeps the deployment's latest model in memory. The version changes in one synchronous step, so
 * read `current` and finish with it before the next `await`: its counts then change in place.
 */
export class ModelFollower {
  current: ModelVersion | undefined;
  /** Rings at each new version. */
  readonly changed = new Condition();
  readonly #options: FollowerOptions;

  constructor(options: FollowerOptions) {
    this.#options = options;
  }

  run(signal: AbortSignal): Promise<void> {
    const { deployment, log } = this.#options;
    return outlast({ log, signal }, () =>
      withLink(deployment.kafka, signal, async (link) => {
        const control = controlReader(link);
        const notes = new ModelNotes(deployment.source);
        let records = await control.readAvailable();
        for (; ; records = (await control.read()).records) {
          await this.#follow(link, notes.take(records));
        }
      }),
    );
  }

  /** Takes manifests one by one, because each is a small step. Where that fails, it loads the last. */
  async #follow(link: DeploymentLink, manifests: Published[]): Promise<void> {
    const held = JSON.stringify(this.current?.manifest);
    const next = manifests.findLastIndex(({ manifest }) => JSON.stringify(manifest) === held) + 1;
    for (const published of manifests.slice(next)) {
      if (!(await this.#step(link, published))) return this.#reload(link, manifests.at(-1)!);
    }
  }

  async #step(link: DeploymentLink, published: Published): Promise<boolean> {
    if (!this.current) return false;
    const { model, manifest: held } = this.current;
    const { manifest } = published;
    if (manifest.setup?.origin?.file.hash !== held.setup?.origin?.file.hash) return false;
    if (manifest.setup?.minCount !== held.setup?.minCount) return false;
    const from = chainsOf(held);
    const routes = chainsOf(manifest).map((chain, i) => stretchesBetween(from[i]!, chain));
    if (!routes.every((route) => route !== undefined)) return false;

    const deltas: Uint8Array[] = [];
    let weights: BlendWeights;
    try {
      weights = this.#weightsOf(published);
      for await (const delta of countSegments(link, routes.flat())) deltas.push(delta);
    } catch (error) {
      if (error instanceof ChainFault) return false;
      throw error;
    }
    const began = performance.now();
    this.current = undefined;
    model.counts.applyAll(deltas);
    this.#switchTo({ model: checkedModel(model.counts, weights, manifest), manifest });
    this.#options.onSwitch?.("delta", performance.now() - began);
    return true;
  }

  /** The version in use goes on serving meanwhile, and also if the new one cannot be read. */
  async #reload(link: DeploymentLink, published: Published): Promise<void> {
    const { manifest } = published;
    const { log, onSwitch, onDamage } = this.#options;
    try {
      const model = await loadManifest(link, published, this.#weightsOf(published));
      this.#switchTo({ model, manifest });
      onSwitch?.("reload", 0);
      log.info(
        { model: manifest.status.model, papers: manifest.status.papers },
        "Loaded the model.",
      );
    } catch (error) {
      if (!(error instanceof ChainFault)) throw error;
      log.error({ model: manifest.status.model }, error.message);
      onDamage?.();
      await requestRepair(link, error);
    }
  }

  /** The same object for as long as they are the same, since scorers cache by it. */
  #weightsOf(published: Published): BlendWeights {
    const { current } = this;
    const isSame = current && haveSameWeights(current.manifest, published.manifest);
    return isSame ? current.model.weights : weightsOf(published);
  }

  #switchTo(version: ModelVersion): void {
    this.current = version;
    this.changed.notifyAll();
  }
}
