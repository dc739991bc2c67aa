import { constants, getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { PapersortError } from "../../../shared/errors.js";
import { clusterTitles } from "./cluster-titles.js";

const post = (message: unknown) => parentPort!.postMessage(message);

// Only Linux gives each thread a priority of its own.
if (workerData.inBackground && process.platform === "linux") {
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
}
// It waits to be ended by `endThread`, which is safer than ending by itself.
parentPort!.ref();
try {
  post(clusterTitles(workerData.titles, workerData.settings, post));
} catch (error) {
  if (!(error instanceof PapersortError)) throw error;
  // An error would cross without its class.
  post({ code: error.code, message: error.message });
}
