import { Counts, type SharedCounts } from "../../../shared/counts/counts.js";
import type { Example } from "../../../shared/features.js";
import { serveTasks } from "../../../shared/worker-pool.js";
import { fitBlend } from "../../trainer/fit/fit-blend.js";

serveTasks((counts: SharedCounts) => (sample: Example[]) => fitBlend(new Counts(counts), sample));
