import { processFaults } from "../kafka/process-faults.js";
import { storageFaults } from "../kafka/storage-faults.js";
import { describeWithKafka } from "../support/kafka.js";
import { SEED } from "./seed.js";

const scale = { seed: SEED, papers: 20_000, partitions: 4, rounds: 6 };

describeWithKafka(`the scenarios of npm test, large, seed ${SEED}`, () => {
  processFaults(scale);
  storageFaults(scale);
});
