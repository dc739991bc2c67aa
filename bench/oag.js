// node bench/oag.js [--papers 10000000] [--min-count 5]: learns generated papers on Kafka with the
// default kinds, and extends the model's size to all of OAG. Ten million take 10 GB of disk.
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { LocalBroker } from "../infra/local-broker.js";
import { generate } from "./generator/papers.js";
import { Rig, until } from "./kafka/rig.js";
import { MOST_COUNT, measureGrowth } from "./oag/growth.js";
import { HASHES, project, sumOf } from "./oag/projection.js";

const OAG_PAPERS = 144_000_000;
const SHOWN_COUNTS = [1, 2, 3, 5, 10];
/** One partition each. The assembler is a thread of one of them. */
const TRAINERS = ["trainer a", "trainer b"];

const { values } = parseArgs({
  options: {
    papers: { type: "string", default: "10000000" },
    "min-count": { type: "string", default: "5" },
  },
});
const papers = Number(values.papers);
const minCount = Number(values["min-count"]);
if (!(minCount >= 1 && minCount <= MOST_COUNT))
  throw new Error(`Give a count of 1 to ${MOST_COUNT}.`);
const megabytes = (bytes) => Math.round(bytes / 1e6);
const millions = (count) => Number((count / 1e6).toFixed(2));

/** Learning starts only then, so that no process's peak includes the other's partition. */
function trainersAreReady(rig) {
  const holdsOne = async (name) => {
    const lines = await rig.metrics(name).catch(() => []);
    return lines.filter((line) => /^papersort_lag_records\{.*backfill/.test(line)).length === 1;
  };
  return until(async () => (await Promise.all(TRAINERS.map(holdsOne))).every(Boolean));
}

/** The clock stops when the classifier holds the last fit of all papers. */
async function learn(rig) {
  await trainersAreReady(rig);
  const clock = rig.startClock();
  const backfill = ["backfill", "-", "--step", "learn", "--jobs", "1", "--quiet"];
  const { child, done } = rig.command(backfill, "pipe");
  await Promise.all([done, pipeline(generate({ papers, labelled: 1 }), child.stdin)]);
  await rig.caughtUp(["trainer"], { fitted: true });
  const status = await rig.stream.status();
  if (status.papers !== papers) throw new Error(`${status.papers} of ${papers} were learned.`);
  const version = `papersort_model_info{service="classifier",version="${status.model}"}`;
  await until(() => rig.metric("classifier", version));
  const { seconds, cpu } = clock();
  return { status, seconds, cpu: { ...cpu, backfill: (await done).cpu } };
}

async function report(rig, { status, seconds, cpu }) {
  const held = (name, place) => rig.metric(name, `papersort_assembler_bytes{place="${place}"}`);
  const [owner, other] = (await held(TRAINERS[0], "memory")) ? TRAINERS : TRAINERS.toReversed();
  const leftOut = await rig.metric(owner, "papersort_model_features_left_out");
  const modelBytes = await rig.metric("classifier", "papersort_model_bytes");
  const switches = (how) =>
    rig.metric("classifier", `papersort_model_switch_seconds_count{how="${how}"}`);
  console.log(`${papers} papers with --min-count ${minCount}`);
  console.table({
    "seconds until all is learned, fitted and loaded": Math.round(seconds),
    "features in the model": status.features,
    "features unpruned": status.features + leftOut,
    "classifier: MB of the model": megabytes(modelBytes),
    "classifier: peak MB": megabytes(rig.peakBytes("classifier")),
    "classifier: loads of the whole model": await switches("reload"),
    "assembler: MB of counts in memory": megabytes(await held(owner, "memory")),
    "assembler: MB of counts on disk": megabytes(await held(owner, "disk")),
    "trainer of half the papers: peak MB": megabytes(rig.peakBytes(other)),
    "the other, with the assembler: peak MB": megabytes(rig.peakBytes(owner)),
  });
  const names = { [owner]: "trainer with the assembler", [other]: "trainer" };
  const costs = Object.entries(cpu).map(([name, used]) => [
    names[name] ?? name,
    { "CPU µs/paper": Math.round((1e6 * used) / papers) },
  ]);
  console.table(Object.fromEntries(costs));
  return { modelBytes, peakBytes: rig.peakBytes("classifier") };
}

function reportGrowth(sizes, classifier) {
  const byCount = (cell) => Object.fromEntries(SHOWN_COUNTS.map((it) => [`≥ ${it}`, cell(it)]));
  const features = (kinds) => byCount((count) => millions(sumOf(kinds, count, "features")));
  const rows = sizes.map(({ papers, kinds }) => [`${papers} papers`, features(kinds)]);
  const [half, all] = sizes.slice(-2);
  const oag = project(half, all, OAG_PAPERS);
  // A model that grew by deltas has room to spare, and its process needs more than the model.
  const slack = classifier.modelBytes / sumOf(all.kinds, minCount, "bytes");
  const rest = classifier.peakBytes - classifier.modelBytes;
  const gigabytes = (count, more) =>
    Number(((slack * sumOf(oag, count, "bytes") + more) / 1e9).toFixed(1));
  console.log("Millions of features that so many papers have, and all of OAG by extension");
  console.table({
    ...Object.fromEntries(rows),
    "OAG, features": byCount((count) => millions(sumOf(oag, count, "distinct"))),
    "OAG, hashes after collisions": features(oag),
    "OAG, GB of the model": byCount((count) => gigabytes(count, 0)),
    "OAG, GB of a classifier": byCount((count) => gigabytes(count, rest)),
  });

  const kinds = Object.entries(oag).map(([kind, [, { distinct }]]) => [
    kind,
    {
      millions: millions(distinct),
      "over 2^32": Number((distinct / HASHES).toFixed(4)),
      "% that share a hash": Number((-100 * Math.expm1(-distinct / HASHES)).toFixed(1)),
    },
  ]);
  console.log("Each kind's features on all of OAG");
  console.table(Object.fromEntries(kinds));
}

const broker = await LocalBroker.start();
try {
  const flags = ["--partitions", String(TRAINERS.length), "--min-count", String(minCount)];
  await Rig.with(broker, { services: [...TRAINERS, "classifier"], flags }, async (rig) => {
    const classifier = await report(rig, await learn(rig));
    reportGrowth(await measureGrowth(rig.kafka, papers), classifier);
  });
} finally {
  await broker.close();
}
