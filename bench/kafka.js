// node bench/kafka.js [--large]: the live pipeline, with the broker and the services on this machine.
// It needs the arXiv files (PAPERSORT_DATA, or ../shared/data). With --large it instead measures
// snapshots of a generated model of ten million features.
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { startCommand, writePapers } from "./backfill/command.js";
import { correctionSeconds, latencyRow, readPapers, roundTripRow } from "./kafka/live.js";
import { Rig } from "./kafka/rig.js";

const IDLE_SECONDS = 20;
const LIVE_PAPERS = 3000;
const LARGE_MODEL_PAPERS = 800_000;

const { values } = parseArgs({ options: { large: { type: "boolean" } } });
const arxiv = (name) =>
  join(resolve(process.env.PAPERSORT_DATA ?? "../shared/data"), "arxiv", `${name}.jsonl.gz`);

function show(title, rows) {
  console.log(title);
  console.table(rows);
}

async function throughput(rig) {
  const publish = (name) => rig.run(["publish", arxiv(name), "--quiet"]);
  const rate = (papers, seconds) => ({ papers, "papers/s": Math.round(papers / seconds) });
  const train = readPapers(arxiv("train")).length;
  const test = readPapers(arxiv("test")).length;

  // Warms the broker's compiler up, and gives a first model.
  await publish("2025");
  await rig.caughtUp();
  await rig.stop("ingest");
  await publish("train");
  const waiting = await rig.measure(async () => {
    await rig.start("ingest");
    await rig.caughtUp(["ingest", "classifier"]);
  });
  await rig.caughtUp();
  const flowing = await rig.measure(async () => {
    await publish("test");
    await rig.caughtUp(["ingest", "classifier"]);
  });
  await rig.caughtUp();
  const state = ["--state", join(rig.folder, "embedded")];
  const embedded = await startCommand(["run", arxiv("train"), ...state, "--quiet"]).done;

  show("arXiv papers learned and labelled (target: 5,000 a second from papers to labels)", {
    "waiting on papers": rate(train, waiting.seconds),
    "with publish running too": rate(test, flowing.seconds),
    "baseline: embedded run": rate(train, embedded.seconds),
  });
  const costs = Object.entries(waiting.cpu).map(([name, seconds]) => [
    name,
    { "CPU µs/paper": Math.round((1e6 * seconds) / train) },
  ]);
  show("The cost of the first of those rows", Object.fromEntries(costs));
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
  const { seconds, cpu } = await rig.measure(
    () => new Promise((done) => setTimeout(done, IDLE_SECONDS * 1000)),
  );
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

const rig = await Rig.open();
try {
  for (const part of values.large ? [largeModel] : [throughput, latency, idle]) await part(rig);
} finally {
  await rig.close();
}
