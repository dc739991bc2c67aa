// Learns and then classifies generated papers through pipes, and reports rates, memory and sizes.
// node bench/scale.js [--learn 1000000] [--classify 660000] [--article]
// --article keeps the Paper Classifier's four kinds and its scorer. The papers are synthetic, so
// this says nothing about accuracy.
import { mkdtempSync, readdirSync, rmSync, statfsSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { loadModel } from "../dist/pipeline/engine/load-model.js";
import { Featurizer } from "../dist/services/ingest/features/featurizer.js";
import { readRecord } from "../dist/services/ingest/formats/record.js";
import { encodeDelta } from "../dist/services/trainer/delta.js";
import { startCommand } from "./backfill/command.js";
import { generate } from "./generator/papers.js";

const DISK_BYTES_A_PAPER = 600;
const TENTHS = 10;
/** About as many papers as a trainer on Kafka publishes at once under load. */
const DELTA_PAPERS = 2000;
const DELTAS = 50;

const { values: flags } = parseArgs({
  options: {
    learn: { type: "string", default: "1000000" },
    classify: { type: "string" },
    article: { type: "boolean", default: false },
  },
});
const learned = Number(flags.learn);
const classified = Number(flags.classify ?? Math.round(learned * 0.66));
const whole = (value) => Math.round(value).toLocaleString("en");

/** The pipe holds little, so the time at which a tenth has been written is when it was taken. */
async function feed(args, { papers, from, labelled }) {
  const marks = [performance.now()];
  function* tenths() {
    for (let tenth = 0; tenth < TENTHS; tenth++) {
      const [start, end] = [tenth, tenth + 1].map((n) => Math.floor((papers * n) / TENTHS));
      yield* generate({ papers: end - start, from: from + start, labelled });
      marks.push(performance.now());
    }
  }
  const { child, done } = startCommand([...args, "--quiet"], "pipe");
  const [usage] = await Promise.all([done, pipeline(tenths, child.stdin)]);
  const rates = marks.slice(1).map((mark, i) => (papers / TENTHS / (mark - marks[i])) * 1000);
  console.log(
    `${args[0]}: ${whole(papers)} papers in ${usage.seconds.toFixed(1)} s,`,
    `${whole(papers / usage.seconds)} a second, ${((usage.cpu / papers) * 1e6).toFixed(1)} µs of CPU each,`,
    `peak ${whole(usage.peak)} MB\n  by tenths: ${rates.map(whole).join("; ")}`,
    `\n  last tenth over first: ${(rates.at(-1) / rates[0]).toFixed(2)}`,
  );
  return usage;
}

async function reportState(state) {
  const began = performance.now();
  const { counts, settings } = await loadModel({ state });
  const seconds = (performance.now() - began) / 1000;
  const disk = readdirSync(state).reduce((sum, name) => sum + statSync(join(state, name)).size, 0);
  console.log(
    `state: opens in ${seconds.toFixed(1)} s, ${whole(disk / 2 ** 20)} MB on disk,`,
    `${whole(counts.features)} features at ${(counts.bytes / counts.features).toFixed(1)} bytes each`,
  );
  reportDeltas(counts, new Featurizer(settings));
}

/** On Kafka, the assembler and every classifier repeat this work, however many machines there are. */
function reportDeltas(counts, featurizer) {
  const toChange = (line) => {
    const { labels, features } = featurizer.extract(readRecord(JSON.parse(line), {}).paper);
    return { labels: labels.slice(0, 1), features, sign: 1 };
  };
  let milliseconds = 0;
  for (let i = 0; i < DELTAS; i++) {
    const papers = { papers: DELTA_PAPERS, from: learned + i * DELTA_PAPERS, labelled: 1 };
    const lines = String(Buffer.concat([...generate(papers)]))
      .trimEnd()
      .split("\n");
    const delta = encodeDelta(lines.map(toChange));
    const began = performance.now();
    counts.apply(delta);
    milliseconds += performance.now() - began;
  }
  const each = (1000 * milliseconds) / (DELTAS * DELTA_PAPERS);
  console.log(`deltas: ${each.toFixed(1)} µs a paper to apply`);
}

const state = mkdtempSync(join(tmpdir(), "papersort-scale-"));
try {
  const { bavail, bsize } = statfsSync(state);
  const fitting = Math.floor((bavail * bsize) / DISK_BYTES_A_PAPER);
  if (learned > fitting) throw new Error(`The disk has room for about ${whole(fitting)} papers.`);
  const kinds = flags.article ? ["--without", "abstract,bigram,stem,venue-word"] : [];
  const method = flags.article ? ["--method", "paper"] : [];
  await feed(["learn", "--state", state, ...kinds], { papers: learned, from: 0, labelled: 1 });
  const unlabelled = { papers: classified, from: learned, labelled: 0 };
  const { lines } = await feed(["classify", "--state", state, ...method], unlabelled);
  if (lines !== classified) throw new Error(`${lines} events came for ${classified} papers.`);
  await reportState(state);
} finally {
  rmSync(state, { recursive: true, force: true });
}
