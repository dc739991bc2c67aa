import { describeWithKafka } from "../support/kafka.js";
import { storageFaults } from "./storage-faults.js";

describeWithKafka("exactly once through storage faults", () => {
  storageFaults({ seed: 1, papers: 1000, partitions: 2, rounds: 1 });
});
