import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ARXIV, readLines } from "../cluster/data.js";

const LABELLED = 5000;

/** Times what the page asks of a server, on arXiv titles of which the first few have a category. */
export async function measureSpeed(papers) {
  const state = mkdtempSync(join(tmpdir(), "papersort-bench-"));
  const lines = readLines(ARXIV, papers).map((line, i) =>
    i > LABELLED ? line.replace(/\t[^\t]*\t/, "\t\t") : line,
  );
  let server = await serve(state);
  const measure = async (what, work, repeats = 1) => {
    const [start, cpu] = [performance.now(), server.cpuMs()];
    let answer;
    for (let i = 0; i < repeats; i++) answer = await work();
    const each = (ms) => Math.round(ms / repeats);
    const times = `${each(performance.now() - start)} ms\t${each(server.cpuMs() - cpu)} ms of CPU`;
    console.log(`${what}\t${times}`);
    return answer;
  };
  const time = (what, path, body, repeats) => measure(what, () => server.ask(path, body), repeats);
  const settle = () =>
    measure("all rows follow the model", async () => {
      while (JSON.parse(await server.ask("")).following) await sleep(2000);
    });
  try {
    await time(`add ${papers} papers`, "/files?name=titles.tsv", lines.join("\n"));
    await settle();
    await time("overview", "", undefined, 5);
    for (const query of ["offset=50000", "search=quantum+dot", "order=doubt"]) {
      await time(query, `/papers?${query}`, undefined, 5);
    }
    await time("review, first time", "/review");
    const [{ paper }] = JSON.parse(await time("review", "/review", undefined, 5)).papers;
    await time("correct one", "/corrections", JSON.stringify({ ids: [paper.id], labels: ["New"] }));
    await time("download", "/files/titles.tsv");
    await server.stop();
    server = await serve(state);
    await time("first page after a restart", "/papers");
    await settle();
    await time("topics, first time", "/topics");
    console.log(`load ${loadavg()[0].toFixed(1)}`);
  } finally {
    await server.stop();
    rmSync(state, { recursive: true });
  }
}

async function serve(state) {
  const child = spawn(process.execPath, [
    "dist/cli/main.js",
    "serve",
    "--port=0",
    "--state",
    state,
  ]);
  const exited = once(child, "exit");
  const url = await new Promise((resolve) => {
    child.stderr.on("data", (text) => {
      const found = /Serving on (\S+)/.exec(text);
      if (found) resolve(found[1]);
    });
  });
  return {
    async ask(path, body) {
      const options = body && {
        method: "POST",
        body,
        headers: { "content-type": "application/json" },
      };
      const response = await fetch(`${url}/v1/collection${path}`, options);
      if (!response.ok) throw new Error(await response.text());
      return response.text();
    },
    /** Of all its threads, from Linux's ticks of 10 ms. */
    cpuMs() {
      const fields = readFileSync(`/proc/${child.pid}/stat`, "utf8").split(") ")[1].split(" ");
      return 10 * (Number(fields[11]) + Number(fields[12]));
    },
    stop() {
      child.kill();
      return exited;
    },
  };
}
