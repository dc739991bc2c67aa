import { fitBlend } from "../../services/trainer/fit/fit-blend.js";
import type { Example } from "../../shared/features.js";
import { Counts, type SharedCounts } from "../../shared/model/counts/counts.js";
import { serveTasks } from "../../shared/worker-pool.js";

serveTasks((counts: SharedCounts) => (sample: Example[]) => fitBlend(new Counts(counts), sample));
