import { serveTasks } from "../../shared/worker-pool.js";
import { featureWork } from "./features.js";

serveTasks(featureWork);
