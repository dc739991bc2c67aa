import type { Log } from "../../../log.js";
import type { Model } from "../../../model/model.js";
import { Condition } from "../../../tasks.js";
import { withLink } from "../../client/link.js";
import { outlast } from "../../client/outage.js";
import { controlReader } from "../control.js";
import type { Deployment } from "../deployment.js";
import type { DeploymentLink } from "../options.js";
import { checkedModel, countSegments, loadManifest } from "./load.js";
import { MANIFESTS, type Manifest, ofSource, stretchesBetween } from "./manifest.js";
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
        let records = await control.readAvailable();
        for (; ; records = (await control.read()).records) {
          await this.#follow(link, ofSource(MANIFESTS.among(records), deployment.source));
        }
      }),
    );
  }

  /** Takes manifests one by one, because each is a small step. Where that fails, it loads the last. */
  async #follow(link: DeploymentLink, manifests: Manifest[]): Promise<void> {
    const held = JSON.stringify(this.current?.manifest);
    const next = manifests.findLastIndex((manifest) => JSON.stringify(manifest) === held) + 1;
    for (const manifest of manifests.slice(next)) {
      if (!(await this.#step(link, manifest))) return this.#reload(link, manifests.at(-1)!);
    }
  }

  async #step(link: DeploymentLink, manifest: Manifest): Promise<boolean> {
    if (!this.current) return false;
    const { model, manifest: held } = this.current;
    const routes = manifest.cuts.map((cut) => stretchesBetween(held.cuts[cut.partition]!, cut));
    if (!routes.every((route) => route !== undefined)) return false;

    const deltas: Uint8Array[] = [];
    try {
      for await (const delta of countSegments(link, routes.flat())) deltas.push(delta);
    } catch (error) {
      if (error instanceof ChainFault) return false;
      throw error;
    }
    const began = performance.now();
    this.current = undefined;
    for (const delta of deltas) model.counts.apply(delta);
    this.#switchTo({ model: checkedModel(model.counts, manifest), manifest });
    this.#options.onSwitch?.("delta", performance.now() - began);
    return true;
  }

  /** The version in use goes on serving meanwhile, and also if the new one cannot be read. */
  async #reload(link: DeploymentLink, manifest: Manifest): Promise<void> {
    const { log, onSwitch, onDamage } = this.#options;
    try {
      this.#switchTo({ model: await loadManifest(link, manifest), manifest });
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

  #switchTo(version: ModelVersion): void {
    this.current = version;
    this.changed.notifyAll();
  }
}
