import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const POM = fileURLToPath(new URL("pom.xml", import.meta.url));
const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "papersort");
const POM_HASH = createHash("sha256").update(readFileSync(POM)).digest("hex").slice(0, 12);
const JARS = join(CACHE, `kafka-${POM_HASH}`);

const runs = (command) => spawnSync(command, ["--version"]).status === 0;

/** What must be installed before a broker can start, or undefined when nothing is missing. */
export function missingTool() {
  if (!runs("java")) return "Java 17 or later";
  if (!existsSync(JARS) && !runs("mvn")) return "Maven";
  return undefined;
}

/** Kafka's class path. The first call on a machine fetches the jars. */
export async function kafkaClassPath() {
  const missing = missingTool();
  if (missing) throw new Error(`A local Kafka needs ${missing}; install it and try again.`);
  if (!existsSync(JARS)) await fetchJars();
  return join(JARS, "*");
}

async function fetchJars() {
  console.error(`Fetching Apache Kafka with Maven into ${JARS} (once, about 55 MB).`);
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(join(CACHE, "partial-"));
  try {
    const goal = ["dependency:copy-dependencies", `-DoutputDirectory=${partial}`];
    await promisify(execFile)("mvn", ["--quiet", "--batch-mode", "--file", POM, ...goal]);
    renameSync(partial, JARS);
  } catch (error) {
    // Another process may have finished the same download first.
    if (existsSync(JARS)) return;
    throw new Error(`Maven could not fetch Kafka: ${error.stdout || error.message}`);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
