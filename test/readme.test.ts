import { execFile, spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { stringify } from "csv-stringify/sync";
import { expect, onTestFinished, test } from "vitest";
import { MAIN } from "./support/cli.js";
import { describeWithKafka, eventually, sharedBroker } from "./support/kafka.js";
import { samplePapers } from "./support/papers.js";
import { parseJsonLines, scratchFolder } from "./support/scratch.js";

const readme = readFileSync("README.md", "utf8");
const blocks = [...readme.matchAll(/^```\w+\n(.*?)^```/gms)].map(([, code]) => code);
const blockWith = (text) => blocks.find((code) => code.includes(text));
const run = promisify(execFile);

/** A folder where `papersort` is installed, and the sample lies as in a clone. */
function userFolder(settings = {}) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/papersort"));
  symlinkSync(resolve("sample"), join(cwd, "sample"));
  symlinkSync(MAIN, join(cwd, "papersort"));
  return { cwd, env: { ...process.env, ...settings, PATH: cwd + delimiter + process.env.PATH } };
}

function inBackground(line, options) {
  const child = spawn("bash", ["-c", `exec ${line}`], options);
  const output = { stderr: "" };
  child.stderr.on("data", (text) => {
    output.stderr += text;
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return output;
}

test("npm start shows a table with the running accuracy", async () => {
  const { stdout, stderr } = await run("npm", ["start", "--silent"]);
  expect(stdout).toMatch(/^id +label +conf\. +given +accuracy +title\n/);
  expect(stdout).toMatch(/\nS200 +\w+ +[01]\.\d\d +Physics +0\.\d{3} +Turbulence.*\n$/);
  expect(stderr).toContain("model-labelled");
});

test("the commands run", async () => {
  const folder = userFolder();
  const { stdout } = await run("bash", ["-ec", blockWith("papersort learn")], folder);
  expect(JSON.parse(stdout.split("\n")[0]).label).toBe("Physics");
  expect(stdout).toMatch(/^papers +199$/m);
  expect(JSON.parse(stdout.split("\n")[1]).label).toBe("Music");
  const labelled = parseJsonLines(readFileSync(join(folder.cwd, "labelled.jsonl"), "utf8"));
  expect(labelled.map((paper) => paper.papersort_source)).toEqual(Array(200).fill("given"));
  // The sample must not stay behind as the user's model.
  expect(["trial", ".papersort"].filter((name) => existsSync(join(folder.cwd, name)))).toEqual([]);
  expect(existsSync(join(folder.cwd, "report.html"))).toBe(true);
});

test("the guides that need no broker run", async () => {
  const folder = userFolder();
  const write = (name, rows) => writeFileSync(join(folder.cwd, name), stringify(rows));
  const rows = samplePapers.map(({ title, labels }, i) => [title, i % 4 ? labels[0] : ""]);
  write("catalogue.csv", [["Title", "Subject"], ...rows]);
  write("new.csv", [["Title"], ["Fugue in Bach's late works"]]);
  write("scheme.csv", [
    ["label", "description"],
    ["M1", "music"],
    ["P1", "physics"],
  ]);
  write("checked.csv", [
    ["title", "label"],
    ["Quark masses from lattice QCD", "P1"],
  ]);
  const guides = readFileSync("docs/guides.md", "utf8").split("## Run on Kafka")[0];
  const script = [...guides.matchAll(/^```sh\n(.*?)^```/gms)].map(([, code]) => code).join("");
  const { stdout } = await run("bash", ["-ec", script], folder);
  expect(readFileSync(join(folder.cwd, "sorted.csv"), "utf8").match(/,model\b/g)).toHaveLength(50);
  const events = stdout.trimEnd().split("\n").slice(-3);
  expect(events.map((line) => JSON.parse(line).label)).toEqual(["Music", "M1", "M1"]);
});

test("serve gives the page", async () => {
  const output = inBackground(blockWith("papersort serve"), userFolder({ PAPERSORT_PORT: "0" }));
  const [url] = await eventually("the address", () => /http:\/\/[\d.:]+/.exec(output.stderr));
  expect(await (await fetch(url)).text()).toContain("<title>papersort");
});

test("the program prints what its comment says", async () => {
  const folder = userFolder();
  writeFileSync(join(folder.cwd, "example.mjs"), blockWith('from "papersort"'));
  expect((await run(process.execPath, ["example.mjs"], folder)).stdout).toBe("Physics\n");
});

describeWithKafka("on Kafka", () => {
  test("the commands give a label for each paper", async () => {
    const script = blockWith("service all").replaceAll(
      "localhost:9092",
      (await sharedBroker()).address,
    );
    const [service, ...rest] = script.split("\n");
    const folder = userFolder({ PAPERSORT_PREFIX: "readme" });
    inBackground(service.replace(/&$/, ""), folder);
    const { stdout } = await run("bash", ["-ec", rest.join("\n")], folder);
    expect(new Set(parseJsonLines(stdout).map(({ id }) => id)).size).toBe(200);
  });
});

test("every link between the manual's pages leads somewhere", () => {
  const docs = readdirSync("docs").filter((name) => name.endsWith(".md"));
  const anchorsOf = (page) =>
    [...readFileSync(page, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of ["README.md", "CONTRIBUTING.md", ...docs.map((name) => `docs/${name}`)]) {
    const links = readFileSync(page, "utf8").matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g);
    for (const [link, file, anchor] of links) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(target), `${page}: ${link}`).toBe(true);
      if (anchor) expect(anchorsOf(target), `${page}: ${link}`).toContain(anchor);
    }
  }
});
