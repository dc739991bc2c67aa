import { storageFaults } from "./storage-faults.js";
import { describeOnRealPapers } from "./workload.js";

describeOnRealPapers("exactly once through storage faults", () => {
  storageFaults({ seed: 1, papers: 1000, partitions: 2, rounds: 1 });
});
