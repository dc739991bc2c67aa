import type { Chunk } from "../../services/ingest/input/chunks.js";
import { serveTasks } from "../../shared/worker-pool.js";
import { type FeatureSetup, featureWork } from "./features.js";
import { packRecords } from "./packing.js";

serveTasks(
  (setup: FeatureSetup) => {
    const work = featureWork(setup);
    return (chunk: Chunk) => {
      const batch = work(chunk);
      return { ...batch, items: packRecords(batch.items) };
    };
  },
  ({ items }) => [items.features.buffer],
);
