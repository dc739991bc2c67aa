import { serveTasks } from "../../shared/worker-pool.js";
import { batchAnswerWork } from "./answers.js";

serveTasks(batchAnswerWork);
