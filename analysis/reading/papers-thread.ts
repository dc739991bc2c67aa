import { serveTasks } from "../../shared/worker-pool.js";
import { paperWork } from "./papers.js";

serveTasks(paperWork);
