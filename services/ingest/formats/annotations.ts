// What `annotate` adds to a user's file. Readers pass over it, so the file reads as it did before.

import type { ReadOptions } from "../input/options.js";
import { findColumn, foldName } from "./columns.js";
import { NAMINGS } from "./named.js";

/** The columns of a table, and the keys of a JSON record. */
export const ADDED_COLUMNS = {
  label: "papersort_label",
  confidence: "papersort_confidence",
  source: "papersort_source",
  topic: "papersort_topic",
} as const;

/** How keywords start, in formats that have no columns. */
export const ADDED_KEYWORDS = {
  label: "papersort:",
  source: "papersort-source:",
  topic: "papersort-topic:",
} as const;

export const KEYWORD_START = `(?:${Object.values(ADDED_KEYWORDS).join("|")})`;
const ADDED_KEYWORD = new RegExp(`^${KEYWORD_START}`);
const IN_BIBTEX_LIST = new RegExp(`(?:[,;]\\s*|(?<=^|[{"]))${KEYWORD_START}[^,;{}"]*`, "g");
const FOLDED_COLUMNS = Object.values(ADDED_COLUMNS).map(foldName);

export function isAddedColumn(name: string): boolean {
  return FOLDED_COLUMNS.includes(foldName(name));
}

function isAddedKeyword(keyword: string): boolean {
  return ADDED_KEYWORD.test(keyword);
}

/** Ours come back in any format, by way of a reference manager. */
export function ownKeywords(keywords: string[] | undefined): string[] | undefined {
  if (!keywords?.some(isAddedKeyword)) return keywords;
  const own = keywords.filter((keyword) => !isAddedKeyword(keyword));
  return own.length > 0 ? own : undefined;
}

/** A BibTeX list of keywords without ours, and without the separators that came with them. */
export function withoutAddedKeywords(list: string): string {
  const rest = list.replace(IN_BIBTEX_LIST, "");
  return rest === list ? list : rest.replace(/^([{"]?)[,;]\s*/, "$1");
}

/** Parts a header into the user's columns and ours after them, unless the user asks to read ours. */
export function splitAdded(cells: string[], options: ReadOptions) {
  const width = cells.findLastIndex((name) => !isAddedColumn(name)) + 1;
  const added = cells.slice(width);
  const isNamed = NAMINGS.some((naming) => findColumn(added, options[naming] ?? "") >= 0);
  return isNamed ? { header: cells, added: [] } : { header: cells.slice(0, width), added };
}

const WAS_SHORT = /^rejected: the row has (\d+) cells/;

/**
 * A row's cells as they were before ours went in at `width`. A row that was rejected as too short
 * loses its padding again, unless that has been filled in since.
 */
export function withoutAddedCells(cells: string[], width: number, added: number): string[] {
  const own = cells.toSpliced(width, added);
  const note = cells.slice(width, width + added).find((cell) => WAS_SHORT.test(cell));
  if (note === undefined) return own;
  const length = Number(WAS_SHORT.exec(note)![1]);
  return own.slice(length).some(Boolean) ? own : own.slice(0, length);
}
