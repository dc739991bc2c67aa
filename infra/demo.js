// npm run demo:kafka: the sample from `publish` to `tail labels`, on a broker that lasts one run.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { LocalBroker } from "./local-broker.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SAMPLE = "sample/papers.jsonl";
const lines = readFileSync(join(ROOT, SAMPLE), "utf8").trim().split("\n");
// A fifth is held back and sent without its labels, so that the model has not seen those papers.
const taught = lines.filter((_, i) => i % 5 !== 0);
const unseen = lines
  .filter((_, i) => i % 5 === 0)
  .map((line) => JSON.stringify({ ...JSON.parse(line), labels: undefined }));

const stopping = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => stopping.abort());
const running = new Set();
let broker;

/** Shows and runs a command. Settings of the user's own deployment are kept away from it. */
async function papersort(args, input = []) {
  stopping.signal.throwIfAborted();
  const all = [...args, "--brokers", broker.address];
  console.error(`\n$ papersort ${all.join(" ")}`);
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith("PAPERSORT_")),
  );
  const stdio = ["pipe", "inherit", "inherit"];
  const child = spawn(process.execPath, [join(ROOT, "dist/cli/main.js"), ...all], { env, stdio });
  const stop = () => child.kill();
  stopping.signal.addEventListener("abort", stop);
  child.stdin.on("error", () => undefined).end(input.map((line) => `${line}\n`).join(""));
  const closed = once(child, "close");
  running.add(closed);
  const [code] = await closed;
  stopping.signal.removeEventListener("abort", stop);
  if (code !== 0 && !stopping.signal.aborted) throw new Error(`papersort ${args[0]} failed.`);
}

async function untilCaughtUp(stream) {
  while (Object.values((await stream.status()).lag).some((lag) => lag > 0)) {
    await sleep(200, undefined, { signal: stopping.signal });
  }
}

async function demonstrate() {
  const { connect } = await import("../dist/pipeline/index.js");
  const stream = await connect({ brokers: [broker.address] });
  console.error(`\nFirst, ${taught.length} papers of ${SAMPLE} to learn from.`);
  await papersort(["publish"], taught);
  await untilCaughtUp(stream);
  console.error(`\nThen the other ${unseen.length}, without their labels.`);
  await papersort(["publish"], unseen);
  await untilCaughtUp(stream);
  await papersort(["tail", "labels", "--from-beginning", "--count", String(lines.length)]);
  await papersort(["status"]);
}

try {
  console.error("Starting Apache Kafka on loopback.");
  broker = await LocalBroker.start({ quick: true });
  const state = join(broker.folder, "state");
  const services = papersort(["service", "all", "--state", state, "--log-level", "error"]);
  await Promise.race([services, demonstrate()]);
} catch (error) {
  if (!stopping.signal.aborted) console.error(error.message);
  process.exitCode = 1;
} finally {
  stopping.abort();
  await Promise.allSettled(running);
  await broker?.close();
  console.error("\nStopped the services and the broker, and removed their data.");
}
