import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import type { Draft } from "./draft.js";
import { finish } from "./finish.js";
import { splitKeywords } from "./lists.js";

const TAGGED_LINE = /^([A-Z][A-Z\d])\s{1,2}[-–—](?:\s(.*))?$/s;

/** Reads one RIS reference. It has a label only if `--label-column` names a tag. */
export function readRis(text: string, options: ReadOptions): Outcome {
  const tags = parseTags(text);
  if (!tags.has("ER")) {
    return {
      type: "reject",
      reason: 'the reference does not end with "ER  -"; it may be cut short',
    };
  }
  /** Takes the values of a tag, so that a label is not read as a feature too. */
  const take = (tag: string | undefined) => {
    const name = tag?.toUpperCase() ?? "";
    const values = tags.get(name)?.filter(Boolean) ?? [];
    tags.delete(name);
    return values;
  };
  const firstOf = (...names: (string | undefined)[]) => names.flatMap(take)[0];

  const labels = take(options.labelColumn).join(";");
  const keywords = take("KW");
  const draft: Draft = {
    title: firstOf(options.titleColumn, "TI", "T1", "CT"),
    id: firstOf("ID", "DO"),
    abstract: firstOf("AB", "N2"),
    authors: [...take("AU"), ...take("A1")],
    venue: firstOf("JF", "T2", "JO", "BT", "JA", "J2"),
    // A lone line may hold them all. Among several, a comma belongs to its keyword.
    keywords: keywords.length === 1 ? splitKeywords(keywords[0]!) : keywords,
    year: firstOf("PY", "Y1", "DA"),
    lang: firstOf("LA"),
    labels,
  };
  return finish(draft, options);
}

function parseTags(text: string): Map<string, string[]> {
  const tags = new Map<string, string[]>();
  let current: string[] = [];
  for (const untrimmed of text.split("\n")) {
    const line = untrimmed.trim();
    const [, tag, value = ""] = TAGGED_LINE.exec(line) ?? [];
    if (tag) {
      current = tags.get(tag) ?? [];
      tags.set(tag, current);
      current.push(value.trim());
    } else if (line !== "") {
      // EndNote gives each further keyword a line without a tag; elsewhere such a line runs on.
      const before = current === tags.get("KW") ? "" : current.pop();
      current.push(before ? `${before} ${line}` : line);
    }
  }
  return tags;
}
