import { serveTasks } from "../../../shared/worker-pool.js";
import { laneWork } from "./lane-records.js";

serveTasks(laneWork);
