import { processFaults } from "./process-faults.js";
import { describeOnRealPapers } from "./workload.js";

describeOnRealPapers("exactly once through process faults", () => {
  processFaults({ seed: 3, papers: 1000, partitions: 2, rounds: 2 });
});
