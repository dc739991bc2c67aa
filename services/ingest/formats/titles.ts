import { option } from "../../../shared/errors.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { finish } from "./finish.js";
import { readJsonRecord } from "./record.js";

const JSON_RECORD = /^\{\s*"[^"]*"\s*:/;
const TABLE_HEADER = /^(?:[\w "]{1,30}[,;\t]){0,50}"?title"?(?:[,;\t]\S[\w "]{0,30}){0,50}$/i;

/** Reads one line of a list of titles. */
export function readTitle(line: string, options: ReadOptions): Outcome {
  const title = line.trim();
  // On a slow pipe the format is chosen from the first lines, and later ones may prove it wrong.
  const guessed = options.inputFormat === undefined;
  if (guessed && JSON_RECORD.test(title)) return readJsonRecord(Buffer.from(title), options);
  if (guessed && TABLE_HEADER.test(title)) {
    const reason = `this is a table's header, but the input began as a list of titles; name its format with ${option("inputFormat")}`;
    return { type: "reject", reason };
  }
  return finish({ title }, options);
}
