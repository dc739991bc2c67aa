import { ModelFollower } from "../../../shared/kafka/deployment/model/follower.js";
import type { Manifest } from "../../../shared/kafka/deployment/model/manifest.js";
import { damageCounter, watchModel } from "../../../shared/kafka/deployment/model/model-metrics.js";
import type { ServiceContext } from "../../../shared/kafka/deployment/service-context.js";
import type { Classifier } from "../classifier.js";
import { CurrentClassifier } from "../current-classifier.js";
import type { ClassifyOptions } from "../options.js";

/** A classifier that follows the deployment's model. */
export class LiveClassifier {
  readonly follower: ModelFollower;
  readonly #classifier: CurrentClassifier;

  constructor(context: ServiceContext, options: ClassifyOptions) {
    const { metrics, service, log } = context;
    const pauses = metrics.timer("model_switch_seconds", "Pauses to change the model.", ["how"]);
    const size = metrics.gauge("model_bytes", "Memory that the model's counts take.");
    this.#classifier = new CurrentClassifier(options);
    this.follower = new ModelFollower({
      deployment: context,
      log,
      onSwitch: (how, pauseMs) => pauses.observe({ how }, pauseMs / 1000),
      onDamage: damageCounter(metrics, service),
    });
    watchModel(metrics, service, () => this.follower.current?.manifest);
    metrics.onScrape(() => size.set(this.follower.current?.model.counts.bytes ?? 0));
  }

  /** Waits until there is a first model. */
  ready(signal: AbortSignal): Promise<void> {
    return this.follower.changed.until(
      () => this.follower.current?.manifest.trained === true,
      signal,
    );
  }

  /** After `ready`. `use` is synchronous, so the version cannot change under it. */
  with<Result>(use: (classifier: Classifier, manifest: Manifest) => Result): Result {
    const { model, manifest } = this.follower.current!;
    return use(this.#classifier.of(model), manifest);
  }
}
