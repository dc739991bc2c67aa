import { ADDED_COLUMNS } from "../../../services/ingest/formats/annotations.js";
import { isWholeObject } from "../../../services/ingest/formats/json-text.js";
import { JsonFramer } from "../../../services/ingest/input/framing/json.js";
import type { AnnotateJob } from "../judged.js";
import type { Editor } from "../splice.js";
import type { Encode } from "../text-encoding.js";
import { type AddedField, addedFields, type Verdict } from "../verdict.js";

const ESCAPE_OR_STRUCTURE = /\\.|["{}[\],:]/gs;

/** Adds keys to JSON records. What is no JSON object has no place for them, and stays as it is. */
export function jsonEditor(encode: Encode, { read, withTopics }: AnnotateJob): Editor {
  const fields = addedFields(withTopics);

  function jsonOf(verdict: Verdict, field: AddedField): string {
    const { labels, confidence } = verdict;
    const label = read.multiLabel ? labels : labels[0];
    const values = { ...verdict, label, confidence: confidence && Number(confidence.toFixed(4)) };
    return encode(JSON.stringify(values[field] ?? null));
  }

  function rewrite(object: string, verdict: Verdict): string {
    if (verdict.source.startsWith("rejected") && !isWholeObject(object)) return object;
    // New members are spaced as the first is.
    const [, lead = "", space = ""] = /^\{(\s*)"[^"]*":( ?)/.exec(object) ?? [];
    let text = object;
    for (const field of fields) {
      const key = JSON.stringify(ADDED_COLUMNS[field]);
      const value = jsonOf(verdict, field);
      const old = object.includes(key) ? findValue(text, key) : undefined;
      const end = old?.end ?? text.slice(0, -1).trimEnd().length;
      const member = `${end > 1 ? "," : ""}${lead || space}${key}:${space}${value}`;
      text = text.slice(0, old?.start ?? end) + (old ? value : member) + text.slice(end);
    }
    return text;
  }

  return {
    record(text, records) {
      const objects: [start: number, end: number][] = [];
      new JsonFramer().scan(Buffer.from(text, "latin1"), true, (...span) => objects.push(span));
      if (objects.length !== records.length) return text;
      let copied = 0;
      const parts = objects.map(([start, end], i) => {
        const before = text.slice(copied, start);
        copied = end;
        return before + rewrite(text.slice(start, end), records[i]!.verdict);
      });
      return parts.join("") + text.slice(copied);
    },
  };
}

/** Where the value of one of an object's own keys stands. */
function findValue(object: string, key: string): { start: number; end: number } | undefined {
  let depth = 0;
  let inString = false;
  let memberStart = 1;
  let start: number | undefined;
  for (const { 0: token, index } of object.matchAll(ESCAPE_OR_STRUCTURE)) {
    if (token === '"') inString = !inString;
    if (inString) continue;
    if (depth === 1 && (token === "," || token === "}")) {
      if (start !== undefined) {
        const value = object.slice(start, index);
        return { start: index - value.trimStart().length, end: start + value.trimEnd().length };
      }
      memberStart = index + 1;
    }
    if (depth === 1 && token === ":" && object.slice(memberStart, index).trim() === key) {
      start = index + 1;
    }
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
  }
  return undefined;
}
