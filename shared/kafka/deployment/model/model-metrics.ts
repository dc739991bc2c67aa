import type { Metrics } from "../../../metrics.js";
import type { Manifest } from "./manifest.js";

/** Reports the model version that a service holds, as `held` gives it at each scrape. */
export function watchModel(metrics: Metrics, service: string, held: () => Manifest | undefined) {
  const gauge = (name: string, help: string) => metrics.gauge(name, help, ["service"]);
  const info = metrics.gauge("model_info", "The model version in use.", ["service", "version"]);
  const age = gauge("model_age_seconds", "Time since the manifest in use was published.");
  const papers = gauge("model_papers", "Papers in the model.");
  const features = gauge("model_features", "Features in the model.");
  const labels = gauge("model_labels", "Labels that the model answers with.");
  const pastLimit = gauge("model_labels_past_limit", "Labels that it leaves out, as too many.");
  let version = "";

  metrics.onScrape(() => {
    info.remove({ service, version });
    const manifest = held();
    if (!manifest) {
      for (const each of [age, papers, features, labels, pastLimit]) each.remove({ service });
      return;
    }
    version = manifest.status.model;
    info.set({ service, version }, 1);
    age.set({ service }, (Date.now() - manifest.createdAt) / 1000);
    papers.set({ service }, manifest.status.papers);
    features.set({ service }, manifest.status.features);
    const listed = Object.keys(manifest.status.labels ?? {}).length;
    labels.set({ service }, manifest.labelCount ?? listed);
    pastLimit.set({ service }, manifest.status.labelsPastLimit ?? 0);
  });
}

/** Gives the function that counts a stretch of `model` found unreadable. */
export function damageCounter(metrics: Metrics, service: string): () => void {
  const help = "Times that a manifest's segments or weights were damaged or missing.";
  const counter = metrics.counter("model_damage_total", help, ["service"]);
  counter.inc({ service }, 0);
  return () => counter.inc({ service });
}
