// node bench/kafka.js [--only throughput|live] [--baseline FOLDER] [--rounds 3] [--large]
// The live pipeline, with the broker and the services on this machine. It needs the arXiv files
// (PAPERSORT_DATA, or ../shared/data). --baseline names another built checkout, whose throughput is
// measured in turn with this one's. --large instead measures snapshots of a generated model of ten
// million features.
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { LocalBroker } from "../infra/local-broker.js";
import { CHECKOUT, writePapers } from "./backfill/command.js";
import { correctionSeconds, latencyRow, readPapers, roundTripRow } from "./kafka/live.js";
import { Rig } from "./kafka/rig.js";

const IDLE_SECONDS = 20;
const LIVE_PAPERS = 3000;
const LARGE_MODEL_PAPERS = 800_000;

const { values } = parseArgs({
  options: {
    large: { type: "boolean" },
    only: { type: "string" },
    baseline: { type: "string" },
    rounds: { type: "string", default: "3" },
  },
});
const arxiv = (name) =>
  join(resolve(process.env.PAPERSORT_DATA ?? "../shared/data"), "arxiv", `${name}.jsonl.gz`);

function show(title, rows) {
  console.log(title);
  console.table(rows);
}

/** A first model, so that classifiers have joined their group. */
async function warmUp(rig) {
  await rig.run(["publish", arxiv("2025"), "--quiet"]);
  await rig.quiet();
}

/** The papers wait in a new deployment, and the clock starts with ingest's process. */
async function round(rig) {
  await warmUp(rig);
  await rig.stop("ingest");
  await rig.run(["publish", arxiv("train"), "--quiet"]);
  const before = (await rig.stream.status()).papers;
  const clock = rig.startClock();
  await rig.start("ingest");
  await rig.caughtUp(["ingest", "classifier"]);
  const labelled = clock();
  const others = labelled.machine - Object.values(labelled.cpu).reduce((sum, it) => sum + it);
  await rig.caughtUp();
  const learned = clock();
  await rig.quiet();
  const fitted = clock();
  const papers = (await rig.stream.status()).papers - before;
  const costs = Object.entries(fitted.cpu).map(([name, cpu]) => [name, (1e6 * cpu) / papers]);
  return {
    papers,
    "labelled s": labelled.seconds,
    "and learned s": learned.seconds,
    "and fitted s": fitted.seconds,
    "learned papers/s": papers / learned.seconds,
    "cores busy": labelled.machine / labelled.seconds,
    "of them with other work": others / labelled.seconds,
    ...Object.fromEntries(costs.map(([name, cost]) => [`${name} µs`, cost])),
  };
}

function medians(rows) {
  const median = (name) => rows.map((row) => row[name]).sort((a, b) => a - b)[rows.length >> 1];
  const rounded = (value) => Number(value.toFixed(value < 100 ? 1 : 0));
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rounded(median(name))]));
}

async function throughput(broker) {
  const checkouts = { this: CHECKOUT, ...(values.baseline && { baseline: values.baseline }) };
  const rounds = { this: [], baseline: [] };
  for (let i = 0; i < Number(values.rounds); i++) {
    // The order alternates too, since the broker speeds up as it runs.
    const turns = Object.entries(checkouts);
    for (const [name, checkout] of i % 2 ? turns.reverse() : turns) {
      rounds[name].push(await Rig.with(broker, { checkout }, round));
      console.log(`${name}, round ${i + 1}:`, JSON.stringify(medians(rounds[name].slice(-1))));
    }
  }
  const rows = Object.keys(checkouts).map((name) => [name, medians(rounds[name])]);
  const title =
    "Until every arXiv paper is labelled and learned, and CPU a paper until the last fit";
  show(`${title}; medians of ${values.rounds}`, Object.fromEntries(rows));
  if (!values.baseline) return;
  const [ours, theirs] = rows.map(([, row]) => row["learned papers/s"]);
  console.log(`${(ours / theirs).toFixed(2)} times as fast as the baseline (target: 1.3).`);
}

async function latency(rig) {
  const papers = readPapers(arxiv("2025")).slice(0, LIVE_PAPERS);
  show("From publish to label at 100 papers a second (target: 99% within 500 ms)", {
    pipeline: await latencyRow(rig, papers),
    "baseline: the broker alone": await roundTripRow(rig, papers.slice(0, 500)),
  });
  const seconds = await correctionSeconds(rig);
  console.log(`A correction changed later labels after ${seconds} s (target: 10 s).`);
}

async function idle(rig) {
  await rig.quiet();
  const clock = rig.startClock();
  await new Promise((done) => setTimeout(done, IDLE_SECONDS * 1000));
  const { seconds, cpu } = clock();
  const shares = Object.entries(cpu).map(([name, used]) => [
    name,
    { "% of a core": Number(((100 * used) / seconds).toFixed(2)) },
  ]);
  show("Idle (target: each service under 2%)", Object.fromEntries(shares));
}

async function largeModel(rig) {
  const [history, live] = ["history", "live"].map((name) => join(rig.folder, `${name}.jsonl`));
  await writePapers(history, { papers: LARGE_MODEL_PAPERS, labelled: 1 });
  await writePapers(live, { papers: LIVE_PAPERS, from: LARGE_MODEL_PAPERS, labelled: 1 });
  await rig.run(["backfill", history, "--step", "learn", "--quiet"]);
  await rig.quiet();

  const written = () => rig.metric("trainer", "papersort_snapshot_bytes_total");
  const before = await written();
  const row = await latencyRow(rig, readPapers(live));
  await rig.caughtUp();
  show("From publish to label at 100 papers a second", { pipeline: row });

  const switches = (series) => rig.metric("classifier", `papersort_model_switch_seconds_${series}`);
  const within = (limit) => switches(`bucket{le="${limit}",how="delta"}`);
  show("Snapshots, during the backfill and after (target: each pause under 200 ms)", {
    features: (await rig.stream.status()).features,
    "baseline: MB of the model in memory": Math.round(
      (await rig.metric("classifier", "papersort_model_bytes")) / 2 ** 20,
    ),
    "snapshot bytes a live paper": Math.round(((await written()) - before) / LIVE_PAPERS),
    "changes of version by deltas": await switches('count{how="delta"}'),
    "of them, within 50 ms": await within(0.05),
    "of them, within 200 ms": await within(0.2),
    "reloads, beside the version in use": await switches('count{how="reload"}'),
  });
}

async function live(rig) {
  await warmUp(rig);
  await rig.run(["publish", arxiv("train"), "--quiet"]);
  await rig.quiet();
  await latency(rig);
  await idle(rig);
}

const PARTS = { throughput, live: (broker) => Rig.with(broker, {}, live) };
if (values.only && !(values.only in PARTS)) throw new Error("--only takes throughput or live.");

const broker = await LocalBroker.start({ quick: true });
try {
  if (values.large) await Rig.with(broker, {}, largeModel);
  else
    for (const part of values.only ? [values.only] : Object.keys(PARTS)) await PARTS[part](broker);
} finally {
  await broker.close();
}
