// Each tool takes a job, and yields its answers to the test papers under each of its settings.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { evaluate } from "../../dist/analysis/evaluate.js";
import { RANKS_SCORED } from "../../dist/analysis/metrics.js";
import { hashesOf, KINDS, kindNumber } from "../../dist/shared/features.js";
import { contentWords } from "../../dist/shared/text/words.js";
import { writeVectors } from "../labels/vectors.js";
import { lines } from "../peers/contestants.js";

const PLAIN_KINDS = ["keyword", "abstract", "author", "venue"];
const CUTS = Array.from({ length: 49 }, (_, i) => (i + 1) / 50);

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const read = (job, name) => lines(join(job.folder, name));
const readJson = (job, name) => read(job, name).map((line) => JSON.parse(line));
const hashes = ({ features }, kind) => hashesOf(features, kindNumber(kind));

function writeParts(job, lineOf, ending = "") {
  for (const part of ["train", "test"]) {
    writeFileSync(join(job.folder, part + ending), `${job[part].map(lineOf).join("\n")}\n`);
  }
}

/** The training papers' first labels. A label's number is its place from 1, and 1 if it has none. */
function numbering({ train }) {
  const names = [...new Set(train.map(({ labels }) => labels[0]))];
  return { names, numberOf: ({ labels }) => Math.max(1, names.indexOf(labels[0]) + 1) };
}

/** `answers` has a label for each test paper, once for each block of training papers. */
function trial({ train, test, blocks }, setting, answers, learned = train.length) {
  const expected = test.length * blocks[learned].length;
  if (answers.length !== expected) throw new Error(`${answers.length} answers, not ${expected}.`);
  const predictions = answers.map((label, i) => ({
    given: test[i % test.length].labels,
    label,
    confidence: 0,
  }));
  return { learned, setting: new URLSearchParams(setting).toString(), predictions };
}

export function* papersort({ train, test, settings, blocks, declared }) {
  for (const [size, starts] of Object.entries(blocks)) {
    const learned = Number(size);
    const trials = [];
    for (const start of starts) {
      evaluate(train.slice(start, start + learned), test, {
        settings,
        methods: ["blend"],
        start: { declared },
        onTrial: ({ predictions }) => trials.push(predictions),
      });
    }
    yield { learned, setting: "defaults", predictions: trials.flat() };
  }
}

export const svm = (settings) =>
  function* (job) {
    writeParts(job, (paper) =>
      JSON.stringify([paper.labels[0], ...KINDS.map((kind) => [...hashes(paper, kind)])]),
    );
    job.run(job.python, here("run_svm.py"), "train", "test", JSON.stringify(settings));
    for (const { setting, labels } of readJson(job, "output")) yield trial(job, setting, labels);
  };

export const vowpalWabbit = (settings) =>
  function* (job) {
    const { names, numberOf } = numbering(job);
    // Vowpal Wabbit knows a namespace by its first letter.
    const letterOf = (kind) => String.fromCharCode(65 + kindNumber(kind));
    writeParts(job, (paper) => {
      const spaces = KINDS.map((kind) => `|${letterOf(kind)} ${hashes(paper, kind).join(" ")}`);
      return `${numberOf(paper)} ${spaces.join(" ")}`;
    });
    for (const setting of settings) {
      const kept = setting.kinds === "all" ? KINDS : PLAIN_KINDS;
      const vw = [job.python, "-m", "vowpalwabbit", "--quiet"];
      const model = ["--oaa", `${names.length}`, "-b", "26", "--loss_function", setting.loss];
      job.run(...vw, ...model, "--keep", kept.map(letterOf).join(""), "-d", "train", "-f", "model");
      job.run(...vw, "-t", "-i", "model", "-d", "test", "-p", "labels");
      const answers = read(job, "labels").map((number) => names[number - 1]);
      yield trial(job, setting, answers);
    }
  };

export const fastText = (settings) =>
  function* (job) {
    const { names, numberOf } = numbering(job);
    writeParts(job, (item) => {
      const { title = "", abstract = "", venue = "" } = item.paper;
      const words = [title, abstract, venue].flatMap((text) => contentWords(text));
      const whole = (kind) => Array.from(hashes(item, kind), (hash) => `${kind}:${hash}`);
      return [`__label__${numberOf(item)}`, ...words, ...whole("venue"), ...whole("author")].join(
        " ",
      );
    });
    const script = here("../peers/run_fasttext.py");
    for (const setting of settings) {
      const all = JSON.stringify({ lr: 0.5, dim: 32, thread: 1, ...setting });
      job.run(job.python, script, "learn", "train", "model", all);
      job.run(job.python, script, "classify", "model", "test", "labels");
      const answers = read(job, "labels").map((number) => names[number - 1]);
      yield trial(job, setting, answers);
    }
  };

export const miniLM = (settings) =>
  function* (job) {
    const example = ({ labels, paper: { title, venue, abstract } }) => ({
      label: labels[0],
      text: [title, venue, abstract].filter(Boolean).join(". "),
    });
    const task = {
      train: job.train.map(example),
      test: job.test.map(example),
      names: job.declared.map(({ label, description }) => ({ label, text: description || label })),
      blocks: job.blocks,
      settings,
    };
    writeFileSync(join(job.folder, "task.json"), JSON.stringify(task));
    job.run(job.python, "-B", here("run_minilm.py"), "task.json");
    for (const { setting, labels, learned } of readJson(job, "output")) {
      yield trial(job, setting, labels, learned);
    }
  };

/** One model. Its settings are the ways to cut a ranking: at a score, after `least` labels. */
export function* omikuji(job) {
  writeParts(job, ({ paper }) => JSON.stringify(paper), ".jsonl");
  const names = writeVectors(join(job.folder, "train"), join(job.folder, "test"));
  job.run(job.python, here("../labels/run_omikuji.py"), "train", "test", "model", "rankings");
  const rankings = readJson(job, "rankings").map((ranking) =>
    ranking.map(([number, confidence]) => ({ label: names[number], confidence })),
  );
  const best = rankings.map(([{ label }]) => label);
  for (const least of [0, 1]) {
    for (const cut of CUTS) {
      const result = trial(job, { cut, least }, best);
      for (const [i, prediction] of result.predictions.entries()) {
        prediction.ranking = rankings[i].slice(0, RANKS_SCORED).map(({ label }) => label);
        prediction.set = rankings[i].filter((each, rank) => rank < least || each.confidence >= cut);
      }
      yield result;
    }
  }
}
