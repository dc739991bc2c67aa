import { describeWithKafka } from "../support/kafka.js";
import { processFaults } from "./process-faults.js";

describeWithKafka("exactly once through process faults", () => {
  processFaults({ seed: 3, papers: 1000, partitions: 2, rounds: 2 });
});
