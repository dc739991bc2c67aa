import type { Metrics } from "../../../shared/metrics.js";
import type { Described } from "./model-sum.js";

/** Undefined once this process assembles no more. */
export function reportSizes(metrics: Metrics, sizes: Described["sizes"] | undefined): void {
  const bytes = metrics.gauge("assembler_bytes", "What the assembler's counts take.", ["place"]);
  const leftOut = metrics.gauge("model_features_left_out", "Features of too few papers.");
  const { features = 0, memoryBytes = 0, diskBytes = 0 } = sizes?.rare ?? {};
  bytes.set({ place: "memory" }, (sizes?.modelBytes ?? 0) + memoryBytes);
  bytes.set({ place: "disk" }, diskBytes);
  leftOut.set(features);
}
