import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
export const MAIN = here("../../dist/cli/main.js");

export const lines = (path) => readFileSync(path, "utf8").trimEnd().split("\n");
const share = (flags) => flags.filter(Boolean).length / flags.length;

function papersort(...flags) {
  const command = [process.execPath, MAIN];
  const common = ["--state", "state", "--quiet", ...flags];
  return {
    steps: [
      { run: [...command, "learn", "../train.jsonl", ...common] },
      { run: [...command, "classify", "../test.jsonl", ...common], stdout: "labels" },
    ],
    accuracy(folder) {
      const events = lines(`${folder}/labels`).map((line) => JSON.parse(line));
      return share(events.map(({ label, given }) => label === given));
    },
  };
}

/** A peer's converted test file starts each line with the label's number. */
function peer(python, format, commands) {
  const convert = (name) => ({
    run: [python, here("convert.py"), format, `../${name}.jsonl`, name],
    converts: true,
  });
  return {
    steps: [
      convert("train"),
      convert("test"),
      ...commands.map((run) => ({ run: [python, ...run] })),
    ],
    accuracy(folder) {
      const given = lines(`${folder}/test`).map((line) => Number(/\d+/.exec(line)));
      return share(lines(`${folder}/labels`).map((label, i) => Number(label) === given[i]));
    },
  };
}

/** Each runs its steps in a folder of its own. `target` is how many times papersort's time it should take. */
export function contestants(python) {
  const vw = ["-m", "vowpalwabbit", "--quiet"];
  const spark = (method) =>
    peer(python, "spark", [[here("run_spark.py"), method, "train", "test", "model", "labels"]]);
  return [
    { name: "papersort", ...papersort() },
    { name: "papersort --jobs 1", target: 1.5, ...papersort("--jobs", "1") },
    {
      name: "JSON.parse only",
      target: 1 / 3,
      steps: [
        { run: [process.execPath, here("parse-only.js"), "../train.jsonl", "../test.jsonl"] },
      ],
    },
    {
      name: "Vowpal Wabbit",
      target: 3,
      ...peer(python, "vw", [
        [...vw, "--oaa", "9", "-b", "24", "-d", "train", "-f", "model"],
        [...vw, "-t", "-i", "model", "-d", "test", "-p", "labels"],
      ]),
    },
    {
      name: "fastText",
      target: 5,
      ...peer(python, "fasttext", [
        [here("run_fasttext.py"), "learn", "train", "model"],
        [here("run_fasttext.py"), "classify", "model", "test", "labels"],
      ]),
    },
    { name: "Spark logistic", target: 10, once: true, ...spark("logistic") },
    { name: "Spark tree", once: true, ...spark("tree") },
    { name: "Spark forest", once: true, ...spark("forest") },
  ];
}
