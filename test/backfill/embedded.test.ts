import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { loadModel } from "../../pipeline/engine/load-model.js";
import { MAIN, papersort, start, succeed } from "../support/cli.js";
import { jsonLines, parseJsonLines, scratchFile, scratchFolder } from "../support/scratch.js";
import { contradictions, fileOf, idsOf, isLabelled, papers, unlabelled } from "./history.js";

const PATIENTLY = { timeout: 150_000, interval: 20 };
const history = papers(400);
const files = [fileOf(history.slice(0, 150)), fileOf(history.slice(150))];
const digestOf = async (state: string) => (await loadModel({ state })).counts.digest;

async function learned(records) {
  const state = scratchFolder();
  await succeed(["learn", "--state", state], { input: jsonLines(records) });
  return state;
}

/** What `learn` and then `classify` give. */
const clean = await learned(history).then(async (state) => ({
  digest: await digestOf(state),
  events: await succeed(["classify", "--state", state, fileOf(unlabelled(history))]),
}));

/** As the shell's `> output` (mode w) or `>> output` (mode a). */
function startInto(output: string, mode: string, args: string[]) {
  const fd = openSync(output, mode);
  const child = spawn(process.execPath, [MAIN, "backfill", ...args], {
    stdio: ["ignore", fd, "ignore"],
  });
  closeSync(fd);
  return { child, done: once(child, "close") };
}

test("it learns everything, then labels the rest with that model, and a rerun prints the same", async () => {
  const state = scratchFolder();
  const args = ["backfill", ...files, "--state", state];
  expect(await succeed([...args, "--jobs", "2"])).toBe(clean.events);
  expect(await digestOf(state)).toBe(clean.digest);

  const again = await papersort(args);
  expect(again.stderr).toContain("Learn: done in an earlier run");
  expect(again.stdout).toBe(clean.events);
  const restarted = await papersort([...args, "--restart", "--step", "learn"]);
  expect(restarted.stderr).toContain(`${history.filter(isLabelled).length} already known`);
  expect(restarted.stdout).toBe("");
});

test("learning shows the time left, and resumes after Ctrl-C and kill -9 to the same digest", async () => {
  const state = scratchFolder();
  const args = ["backfill", ...files, "--state", state];
  for (const signal of ["SIGINT", "SIGKILL"] as const) {
    const { child, output, done } = start([...args, "--rate", "10"]);
    await vi.waitFor(() => expect(output.stderr).toMatch(/Learn: \d+%, .* left/), PATIENTLY);
    child.kill(signal);
    expect(await done).toMatchObject({ code: signal === "SIGINT" ? 130 : null, stdout: "" });
  }
  const { stdout, stderr } = await papersort(args);
  expect(Number(/Learn: read (\d+) records/.exec(stderr)[1])).toBeLessThan(history.length);
  expect(stderr).not.toContain("already known");
  expect(await digestOf(state)).toBe(clean.digest);
  expect(stdout).toBe(clean.events);
});

test("labelling into a file adds exactly what the file lacks", async () => {
  const args = [...files, "--state", await learned(history), "--step", "label"];
  const output = scratchFile("labels.jsonl", "");
  async function killMidway() {
    const { child, done } = startInto(output, "w", [...args, "--rate", "10"]);
    await vi.waitFor(() => expect(statSync(output).size).toBeGreaterThan(500), PATIENTLY);
    child.kill("SIGKILL");
    await done;
    expect(statSync(output).size).toBeLessThan(clean.events.length);
  }
  for (const mode of ["w", "a"]) {
    await killMidway();
    await startInto(output, mode, args).done;
    expect(readFileSync(output, "utf8")).toBe(clean.events);
  }
  await startInto(output, "a", args).done;
  expect(readFileSync(output, "utf8")).toBe(clean.events);
});

test("a write that was torn is finished", async () => {
  const state = await learned(history);
  const whole = Buffer.from(gzipSync(jsonLines(history)));
  // Without its trailer the file fails after its last write, which is then the one noted.
  const args = [scratchFile("a.gz", whole.subarray(0, -4)), "--state", state, "--step", "label"];
  const output = scratchFile("labels.jsonl", "");
  expect((await startInto(output, "a", args).done)[0]).toBe(1);
  const written = readFileSync(output, "utf8");
  truncateSync(output, written.length - 30);
  await startInto(output, "a", args).done;
  expect(readFileSync(output, "utf8")).toBe(written);
});

const { live, untouched } = contradictions(history);
const contradictedDigest = await learned([...history, ...live]).then(digestOf);

test.each(["before", "after"])("live records %s the learn step are never undone", async (when) => {
  const state = when === "before" ? await learned(live) : scratchFolder();
  const args = ["backfill", ...files, "--state", state, "--restart"];
  if (when === "after") {
    await succeed([...args, "--step", "learn"]);
    await succeed(["learn", "--state", state, fileOf(live)]);
  }
  const clusters = join(scratchFolder(), "clusters.jsonl");
  const events = parseJsonLines(await succeed([...args, "--clusters", clusters]));
  expect(await digestOf(state)).toBe(contradictedDigest);
  expect(idsOf(events)).toEqual(idsOf(untouched));

  // The paper that was only given a label keeps its title, and so its topic.
  const gone = idsOf([live[0], live[1], live[3]]);
  const clustered = idsOf(parseJsonLines(readFileSync(clusters, "utf8")));
  expect(clustered.sort()).toEqual(
    idsOf(history)
      .filter((id) => !gone.includes(id))
      .sort(),
  );
});

test("a file cut short keeps what was whole, and its mended copy is read again", async () => {
  const packed = gzipSync(jsonLines(history.slice(150)));
  const file = scratchFile("b.gz", packed.subarray(0, packed.length / 2));
  const args = ["backfill", files[0], file, "--state", scratchFolder()];
  for (let run = 0; run < 2; run++) {
    const stderr = expect.stringContaining(file);
    expect(await papersort(args)).toMatchObject({ code: 1, stdout: "", stderr });
  }
  await writeFile(file, packed);
  const { stdout, stderr } = await papersort(args);
  expect(stderr).toContain("Learn: read 250 records");
  expect(stdout).toBe(clean.events);
});

test("standard input goes through both steps, with each reject reported once", async () => {
  const state = scratchFolder();
  const rejects = scratchFile("rejects.jsonl", "earlier\n");
  const { code, stdout, stderr } = await papersort(
    ["backfill", "-", "--state", state, "--strict", "--rejects", rejects],
    { input: `${jsonLines(history)}{"title": \n` },
  );
  expect(stdout).toBe(clean.events);
  expect(stderr.match(/^stdin:401: /gm)).toHaveLength(1);
  expect(readFileSync(rejects, "utf8")).toMatch(/^earlier\n.*"line":401.*\n$/);
  expect(code).toBe(1);
  expect(readdirSync(state)).not.toContain("backfill-input");
});

test.each([
  [[], /name the files/],
  [[files[0], "--step", "learn", "--clusters", "c"], /leave out --step learn/],
  [[files[0], "--clusters", files[0]], /also an input/],
  [[files[0], "--brokers", "localhost:1", "--top", "2"], /--top has no effect/],
])("wrong usage %# is refused before anything is written", async (args, message) => {
  const cwd = scratchFolder();
  const { code, stderr } = await papersort(["backfill", ...args], { cwd });
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
  expect(readdirSync(cwd)).toEqual([]);
});
