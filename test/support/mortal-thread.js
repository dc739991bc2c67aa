// A pool's thread that does what each task names.
import { PapersortError } from "../../dist/shared/errors.js";
import { serveTasks } from "../../dist/shared/worker-pool.js";

const TASKS = {
  answer: () => 42,
  exit: () => process.exit(0),
  hang: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
  refuse() {
    throw new PapersortError("input", "No; check option `lang`.", { path: "a.csv", line: 3 });
  },
};

serveTasks((setup) => {
  if (setup === "broken") throw new Error("It cannot start.");
  return (task) => TASKS[task]();
});
