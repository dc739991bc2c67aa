// Runs before the build on install. `npm install -g GIT_URL` builds its clone without installing
// the clone's dev dependencies, and would otherwise end in a bare "tsc: not found".
import { existsSync } from "node:fs";

if (!existsSync(new URL("../node_modules/typescript", import.meta.url))) {
  console.error(
    "papersort cannot be built without its dev dependencies. In a clone, run `npm ci`. To install " +
      "a git URL globally, run `npm pack URL`, and give `npm install -g` the file that it makes.",
  );
  process.exitCode = 1;
}
