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
const REGISTRY_VERSION = "2.6.13.Final";
const REGISTRY = join(CACHE, `apicurio-${REGISTRY_VERSION}`);

const run = promisify(execFile);
const runs = (command) => spawnSync(command, ["--version"]).status === 0;

/** What must be installed before a broker or registry can start, or undefined if nothing must. */
export function missingTool(jars = JARS) {
  if (!runs("java")) return "Java 17 or later";
  if (!existsSync(jars) && !runs("mvn")) return "Maven";
  return undefined;
}

/** Kafka's class path. The first call on a machine fetches the jars. */
export async function kafkaClassPath() {
  await fetchOnce("Apache Kafka", "55 MB", JARS, (folder) =>
    maven(folder, "dependency:copy-dependencies"),
  );
  return join(JARS, "*");
}

/** The jar that starts Apicurio Registry. The first call on a machine fetches it. */
export async function registryJar() {
  const artifact = `io.apicurio:apicurio-registry-app:${REGISTRY_VERSION}:tar.gz:all`;
  const name = `apicurio-registry-app-${REGISTRY_VERSION}`;
  await fetchOnce("Apicurio Registry", "140 MB", REGISTRY, async (folder) => {
    await maven(folder, "dependency:copy", `-Dartifact=${artifact}`);
    const archive = `${name}-all.tar.gz`;
    await run("tar", ["-xzf", archive], { cwd: folder });
    rmSync(join(folder, archive));
  });
  return join(REGISTRY, `${name}-runner.jar`);
}

function maven(folder, ...goal) {
  const flags = ["--quiet", "--batch-mode", "--file", POM, `-DoutputDirectory=${folder}`];
  return run("mvn", [...flags, ...goal]);
}

async function fetchOnce(what, size, folder, fetchInto) {
  const missing = missingTool(folder);
  if (missing) throw new Error(`A local ${what} needs ${missing}; install it and try again.`);
  if (existsSync(folder)) return;
  console.error(`Fetching ${what} with Maven into ${folder} (once, about ${size}).`);
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(join(CACHE, "partial-"));
  try {
    await fetchInto(partial);
    renameSync(partial, folder);
  } catch (error) {
    // Another process may have finished the same download first.
    if (existsSync(folder)) return;
    throw new Error(`Maven could not fetch ${what}: ${error.stdout || error.message}`);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
