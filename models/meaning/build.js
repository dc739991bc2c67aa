// Rebuilds the meaning table, as models/README.md describes: npm run meaning -- CORPORA [WORK]
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { kindNumber } from "../../dist/shared/features.js";
import {
  DIMENSIONS,
  encodeMeaningTable,
  hashesOfWord,
  MEANING_VERSION,
  readMeaningTable,
} from "../../dist/shared/model/meaning/table.js";
import { murmur3Text } from "../../dist/shared/murmur.js";
import { readCorpus } from "./corpus.js";
import { chooseWords, wordsOf } from "./vocabulary.js";

const HELD_OUT_ONE_IN = 64;

const [corpora = process.env.PAPERSORT_DATA, work = join(tmpdir(), "papersort-meaning")] =
  process.argv.slice(2);
const here = (name) => fileURLToPath(new URL(name, import.meta.url));

function python(script, ...args) {
  const options = { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] };
  return execFileSync(process.env.PYTHON ?? "python3", ["-B", here(script), ...args], options);
}

function readFloats(name) {
  return new Float32Array(new Uint8Array(readFileSync(join(work, name))).buffer);
}

function isHeldOut(text) {
  return murmur3Text(text) % HELD_OUT_ONE_IN === 0;
}

/** Gives the words' vectors, and the teacher's vectors of the held-out texts. */
function distil(words, texts, heldOut) {
  const rowOf = new Map(words.map((word, row) => [word, row]));
  const rows = texts.map((text) => wordsOf(text).flatMap((word) => rowOf.get(word) ?? []));
  const task = { dimensions: DIMENSIONS, words, texts, rows, heldOut };
  mkdirSync(work, { recursive: true });
  writeFileSync(join(work, "task.json"), JSON.stringify(task));
  python("distil.py", work);
  return { vectors: readFloats("words.f32"), targets: readFloats("held-out.f32") };
}

/** `target` has unit length. A text with no known word scores 0. */
function cosine(table, text, target) {
  const sum = new Float64Array(DIMENSIONS);
  for (const word of wordsOf(text)) {
    const row = table.wordOf(kindNumber("keyword"), hashesOfWord(word)[0]);
    if (row < 0) continue;
    for (let i = 0; i < DIMENSIONS; i++) {
      sum[i] += table.vectors[row * DIMENSIONS + i] * table.scales[row];
    }
  }
  return sum.reduce((dot, value, i) => dot + value * target[i], 0) / (Math.hypot(...sum) || 1);
}

if (!corpora) {
  console.error("Name the folder that holds the corpora: npm run meaning -- FOLDER");
  process.exit(2);
}
const { taught, counted, required } = readCorpus(corpora);
const heldOut = taught.filter(isHeldOut);
const texts = taught.filter((text) => !isHeldOut(text));
const words = chooseWords([...texts, ...counted], required, python("teacher.py").split("\n"));
const { vectors, targets } = distil(words, texts, heldOut);

const file = here(`../meaning-${MEANING_VERSION}.table`);
writeFileSync(file, encodeMeaningTable(words, vectors));
const table = readMeaningTable(file);
const cosines = heldOut.map((text, i) => cosine(table, text, targets.subarray(i * DIMENSIONS)));
const mean = cosines.reduce((sum, value) => sum + value) / cosines.length;
console.log(`${words.length} words from ${texts.length} texts`);
console.log(`Mean cosine to the teacher on ${heldOut.length} held-out texts: ${mean.toFixed(3)}`);
