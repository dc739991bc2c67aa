import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { newDeployment } from "../support/deployment.js";
import { soon } from "../support/gateway.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { sharedRegistry } from "../support/registry.js";
import { parseJsonLines } from "../support/scratch.js";
import { gitUrl, install, megabytesInstalled, pack, run } from "./install.js";

const LEFT_OVER = "dist/from-a-deleted-source.js";
const COMMAND = "node_modules/.bin/papersort";
const SAMPLE = "node_modules/papersort/sample/papers.jsonl";
const MOST_MEGABYTES = 250;

let project: string;

beforeAll(async () => {
  project = await install(await pack(LEFT_OVER));
}, 600_000);

const installed = (path: string) => join(project, "node_modules/papersort", path);
const papersort = (...args: string[]) => run(project, COMMAND, ...args);

/** Starts a command that runs until the test ends. */
function start(...args: string[]) {
  const child = spawn(COMMAND, args, { cwd: project, stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(child, "close");
  const output = { stderr: "" };
  child.stderr.setEncoding("utf8").on("data", (text) => {
    output.stderr += text;
  });
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await closed;
  });
  return output;
}

it("holds a fresh build, and neither sources nor tests", () => {
  expect(existsSync(installed(LEFT_OVER))).toBe(false);
  const files = readdirSync(installed("."), { recursive: true, encoding: "utf8" });
  expect(files).toContain("dist/cli/main.js");
  const own = files.filter((file) => !file.startsWith("node_modules"));
  expect(own.filter((file) => /(?<!\.d)\.ts$|^test|^bench/.test(file))).toEqual([]);
});

it("is light, and carries the licences of the code that it bundles", async () => {
  expect(await megabytesInstalled(project)).toBeLessThan(MOST_MEGABYTES);
  const licences = readFileSync(installed("dist/THIRD-PARTY-LICENSES.txt"), "utf8");
  for (const file of ["@confluentinc/schemaregistry/LICENSE.txt", "axios/LICENSE"]) {
    expect(licences).toContain(readFileSync(`node_modules/${file}`, "utf8").trim());
  }
});

it("can import every package that its code names", () => {
  const { dependencies } = JSON.parse(readFileSync(installed("package.json"), "utf8"));
  const named = readdirSync(installed("dist"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".js"))
    .map((file) => readFileSync(installed(`dist/${file}`), "utf8"))
    .flatMap((code) => [
      ...code.matchAll(
        /(?:^import .*|^\} from |\b(?:import|require)\()"((?:@[\w-]+\/)?\w[\w-]*)["/]/gm,
      ),
    ])
    .map(([, name]) => name);
  expect(named).toContain("commander");
  expect(named.filter((name) => !(name in dependencies))).toEqual([]);
});

it.each([
  ["fields", []],
  ["disciplines", ["--model", "disciplines"]],
])("labels a title with the starter model %s", async (_, flags) => {
  const answer = await papersort("classify", "--title", "Quark masses from lattice QCD", ...flags);
  expect(JSON.parse(answer).label).toBe("Physics");
});

it("learns, labels and clusters in threads", async () => {
  const flags = [SAMPLE, "--state", "state", "--jobs", "2"];
  await papersort("learn", ...flags);
  const labels = parseJsonLines(await papersort("classify", ...flags));
  expect(labels.filter(({ label }) => label)).toHaveLength(samplePapers.length);
  expect(parseJsonLines(await papersort("cluster", SAMPLE))).toHaveLength(samplePapers.length);
});

it("serves the page with all its files", async () => {
  const output = start("serve", "--port", "0", "--state", "served");
  const url = await soon(() => /Serving on (\S+)\n/.exec(output.stderr)[1]);
  for (const file of [
    ...readdirSync("web").filter((name) => /\.(html|css|svg)$/.test(name)),
    "main.js",
  ]) {
    const response = await fetch(`${url}/${file === "index.html" ? "" : `web/${file}`}`);
    const folder = file === "main.js" ? "dist/web" : "web";
    expect(await response.text()).toBe(readFileSync(`${folder}/${file}`, "utf8"));
  }
});

it("gives a strict program the library and its types, and nothing else", async () => {
  cpSync("test/package/consumer.ts", join(project, "consumer.ts"));
  const compilerOptions = {
    module: "nodenext",
    target: "es2022",
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: false,
    // The default since TypeScript 6, so the package must ask for Node's types itself.
    types: [],
  };
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  await run(project, resolve("node_modules/.bin/tsc"));
  expect(JSON.parse(await run(project, process.execPath, "consumer.js"))).toEqual({
    exports: ["PapersortError", "cluster", "connect", "evaluate", "open", "read"],
    learned: 2,
    label: "Physics",
  });
});

describeWithKafka("on Kafka", () => {
  it("labels published papers, with Avro on the way", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    const flags = [...deployment.flags, "--registry", (await sharedRegistry()).url];
    start("service", "all", ...flags, ...deployment.layout, "--snapshot-interval", "0.2");
    await papersort("publish", SAMPLE, ...flags, ...deployment.layout);
    await deployment.settled();

    const count = ["--from-beginning", "--count", String(samplePapers.length)];
    const events = parseJsonLines(await papersort("tail", "labels", ...flags, ...count));
    expect(events.map(({ id }) => id)).toEqual(samplePapers.map(({ id }) => id));
    const [{ value }] = await deployment.records(deployment.topics.labels);
    expect(value[0], "the first byte of a registry's frame").toBe(0);
  });

  it("installs from a git URL too, as light and with the registry's client", async () => {
    const fromGit = await install(await gitUrl());
    expect(await megabytesInstalled(fromGit)).toBeLessThan(MOST_MEGABYTES);
    const deployment = await newDeployment({ partitions: 1 });
    const flags = [...deployment.flags, "--registry", (await sharedRegistry()).url];
    await run(fromGit, COMMAND, "publish", SAMPLE, ...flags, ...deployment.layout);
    const [{ value }] = await deployment.records(deployment.topics.papers);
    expect(value[0], "the first byte of a registry's frame").toBe(0);
  }, 600_000);
});
