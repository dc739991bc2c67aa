import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startCommand, writePapers } from "../backfill/command.js";
import { ARXIV, readLines } from "./data.js";

const SIZES = [40_000, 100_000, 400_000];
const TARGET_SECONDS = { paper: 45, topics: 150 };

async function measure(args) {
  const { lines, seconds, cpu, peak } = await startCommand([...args, "--quiet"]).done;
  const round = (value) => Number(value.toFixed(1));
  return { lines, seconds: round(seconds), "CPU seconds": round(cpu), "peak MB": Math.round(peak) };
}

/** The whole `cluster` command on more and more of arXiv's titles. */
export async function benchSpeed(folder) {
  const [heading, ...lines] = readLines(ARXIV, SIZES.at(-1));
  const file = join(folder, "titles.tsv");
  const rows = [];
  for (const preset of Object.keys(TARGET_SECONDS)) {
    for (const size of SIZES) {
      writeFileSync(file, [heading, ...lines.slice(0, size)].join("\n"));
      const { lines: events, ...cost } = await measure(["cluster", file, "--preset", preset]);
      const target = size === SIZES.at(-1) ? `${TARGET_SECONDS[preset]} s, 2,048 MB` : "";
      rows.push({ preset, titles: events, ...cost, target });
    }
  }
  console.table(rows);
  console.log("For 400,000 titles the article took 1,290 s on one core, and 156 s on 30.");
}

/** Memory should stay level once the papers outnumber the sample. The titles are synthetic. */
export async function benchScale(folder, papers) {
  const file = join(folder, "papers.jsonl");
  const rows = [];
  for (const size of [Math.round(papers / 3), papers]) {
    await writePapers(file, { papers: size });
    const { lines: events, ...cost } = await measure(["cluster", file]);
    rows.push({ titles: events, ...cost });
  }
  console.table(rows);
}
