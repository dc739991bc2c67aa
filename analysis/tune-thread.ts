import { serveTasks } from "../shared/worker-pool.js";
import { foldWork } from "./tune.js";

serveTasks(foldWork);
