import { serveTasks } from "../../shared/worker-pool.js";
import { titleWork } from "./titles.js";

serveTasks(titleWork);
