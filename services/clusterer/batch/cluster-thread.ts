import { parentPort, workerData } from "node:worker_threads";
import { clusterTitles } from "./cluster-titles.js";

const post = (message: unknown) => parentPort!.postMessage(message);

post(clusterTitles(workerData.titles, workerData.settings, post));
