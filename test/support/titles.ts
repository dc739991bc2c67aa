import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { seededRandom } from "../../shared/random.js";
import { dataFile } from "./data.js";

/** The first `limit` rows of a file in `clustering/`. */
export function labelledTitles(name: string, limit = Number.POSITIVE_INFINITY) {
  const bytes = readFileSync(dataFile(`clustering/${name}`));
  const lines = (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().split("\n");
  return lines
    .slice(1, limit + 1)
    .filter(Boolean)
    .map((line) => {
      const [id, label, title] = line.split("\t");
      return { type: "paper" as const, id, label, title };
    });
}

/** Invented titles: three words that mark the subject, one more of its own, and one of a hundred. */
export function inventedTitles(count: number, subjects: string[], prefix = "p") {
  const random = seededRandom(count);
  const below = (limit) => Math.floor(random() * limit);
  return Array.from({ length: count }, (_, i) => {
    const label = subjects[below(subjects.length)];
    const words = [0, 1, 2, 3 + below(4)].map((number) => `${label}${number}`);
    const title = [...words, `common${below(100)}`].join(" ");
    return { type: "paper" as const, id: `${prefix}${i}`, label, title };
  });
}

export const SUBJECTS = ["quark", "gene", "market", "graph", "ocean", "verse"];

/** A grouping without its names: each value becomes the place where it first occurs. */
export function shape(values: Iterable<unknown>): number[] {
  const firsts = new Map();
  return [...values].map((value, i) => firsts.get(value) ?? firsts.set(value, i).get(value));
}

/** The last event of each paper that is not retracted. */
export function latestEvents(events) {
  const latest = new Map();
  for (const event of events) {
    if (event.type === "retraction") latest.delete(event.id);
    else latest.set(event.id, event);
  }
  return latest;
}

/** What two runs must agree on, whatever ids they gave their topics. */
export function grouping(events) {
  const sorted = [...latestEvents(events).values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  const topics = shape(sorted.map(({ topic }) => topic));
  return sorted.map(({ id, group }, i) => `${id}: ${group}, with ${sorted[topics[i]].id}`);
}
