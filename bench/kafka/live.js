import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync } from "node:zlib";
import { connect } from "../../dist/pipeline/index.js";
import { subscribe } from "../../dist/pipeline/kafka/subscription.js";
import { warningsTo } from "../../dist/shared/log.js";

const GAP_MS = 10;
/** For a reader to find the end of its topic before anything is sent. */
const SETTLE_MS = 2000;

export function readPapers(path) {
  const bytes = readFileSync(path);
  const text = (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** Publishes the papers under new ids at a steady rate, and times each until `listen` names its id. */
async function timeEach(stream, papers, listen) {
  const stop = new AbortController();
  const waiting = new Map();
  const listening = listen(stop.signal, (id) => waiting.get(id)?.(performance.now()));
  await sleep(SETTLE_MS);

  const start = performance.now();
  const timings = [];
  for (const [i, paper] of papers.entries()) {
    // Timed from when it was due, so that a stall in publishing counts too.
    const due = start + i * GAP_MS;
    await sleep(Math.max(0, due - performance.now()));
    const id = `live-${i}`;
    const seen = new Promise((resolve) => waiting.set(id, resolve));
    timings.push(stream.publish([{ ...paper, id }]).then(async () => (await seen) - due));
  }
  const sorted = (await Promise.all(timings)).sort((a, b) => a - b);
  stop.abort();
  await listening.catch(() => undefined);
  const at = (share) => Math.round(sorted[Math.ceil(share * sorted.length) - 1]);
  return { papers: sorted.length, "median ms": at(0.5), "99% ms": at(0.99), "worst ms": at(1) };
}

export function latencyRow({ stream }, papers) {
  return timeEach(stream, papers, async (signal, seen) => {
    for await (const { id } of stream.labels({ signal })) seen(id);
  });
}

/** The same publisher, read straight back from a `papers` topic that no service reads. */
export async function roundTripRow(rig, papers) {
  const kafka = { ...rig.kafka, prefix: "baseline" };
  const stream = await connect(kafka);
  await stream.publish([]);
  const row = await timeEach(stream, papers, (signal, seen) => {
    const deliver = async ({ batch }) => batch.records.map(({ key }) => seen(String(key)));
    return subscribe({ kafka, log: warningsTo(), signal, topic: "baseline.papers", deliver });
  });
  await stream.close();
  return row;
}

/** Teaches one paper, corrects its label, and times until a paper like it gets the new label. */
export async function correctionSeconds({ stream }) {
  const words = Array.from({ length: 12 }, (_, i) => `zq${String.fromCharCode(97 + i)}xv`);
  const paper = { title: words.join(" "), authors: ["Zq Xv", "Xv Zq"], venue: "Zqxv" };
  const stop = new AbortController();
  let latest;
  const listening = (async () => {
    for await (const event of stream.labels({ signal: stop.signal })) latest = event.label;
  })();

  async function teach(label) {
    const began = performance.now();
    await stream.publish([{ ...paper, id: "corrected", labels: [label] }]);
    while (latest !== label) await Promise.all([stream.publish([paper]), sleep(100)]);
    return ((performance.now() - began) / 1000).toFixed(1);
  }
  await teach("Biology");
  const seconds = await teach("Finance");
  stop.abort();
  await listening;
  return seconds;
}
