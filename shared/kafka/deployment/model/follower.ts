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
import type { Manifest } from "./manifest.js";
import { ModelNotes, type Published } from "./model-notes.js";
import { ChainFault, requestRepair } from "./pieces.js";
import { routeBetween, skippable } from "./route.js";

/** Each version starts the scorers' caches afresh, so after large deltas the next ones gather. */
const REST_FACTOR = 30;
const LONGEST_REST_MS = 1000;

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
  #pausedMs = 0;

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
          this.#pausedMs = 0;
          await this.#follow(link, notes.take(records));
          await link.pause(Math.min(REST_FACTOR * this.#pausedMs, LONGEST_REST_MS));
        }
      }),
    );
  }

  /** Goes by deltas, a bounded step at a time. Where that fails, it loads the last manifest. */
  async #follow(link: DeploymentLink, manifests: Published[]): Promise<void> {
    const held = JSON.stringify(this.current?.manifest);
    const next = manifests.findLastIndex(({ manifest }) => JSON.stringify(manifest) === held) + 1;
    for (let ahead = manifests.slice(next); ahead.length > 0; ) {
      const skipped = this.current ? skippable(this.current.manifest, ahead) : 0;
      if (!(await this.#step(link, ahead[skipped]!))) return this.#reload(link, ahead.at(-1)!);
      ahead = ahead.slice(skipped + 1);
    }
  }

  async #step(link: DeploymentLink, published: Published): Promise<boolean> {
    if (!this.current) return false;
    const { model, manifest: held } = this.current;
    const { manifest } = published;
    const route = routeBetween(held, manifest);
    if (!route) return false;

    const deltas: Uint8Array[] = [];
    let weights: BlendWeights;
    try {
      weights = this.#weightsOf(published);
      for await (const delta of countSegments(link, route)) deltas.push(delta);
    } catch (error) {
      if (error instanceof ChainFault) return false;
      throw error;
    }
    const began = performance.now();
    this.current = undefined;
    model.counts.applyAll(deltas);
    this.#switchTo({ model: checkedModel(model.counts, weights, manifest), manifest });
    const pauseMs = performance.now() - began;
    this.#pausedMs += pauseMs;
    this.#options.onSwitch?.("delta", pauseMs);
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
