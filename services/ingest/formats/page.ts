import { isObject } from "./draft.js";

/** Keys under which APIs and exports list their records. */
export const PAGE_LISTS = new Set([
  "results",
  "items",
  "data",
  "papers",
  "records",
  "works",
  "articles",
  "publications",
  "documents",
  "entries",
  "recommendedPapers",
]);
/** Crossref wraps its page once more. */
export const PAGE_WRAPPER = "message";
/** An object in which one of these comes before such a list is a paper, and not a page. */
export const PAPER_KEYS = new Set([
  "id",
  "title",
  "abstract",
  "authors",
  "labels",
  "DOI",
  "paperId",
]);

/** The records of an API page or a list, or undefined if the value is neither. */
export function pageRecords(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  if (!isObject(value)) return undefined;
  for (const key in value) {
    if (PAPER_KEYS.has(key)) return undefined;
    const inner = value[key];
    if (PAGE_LISTS.has(key) && Array.isArray(inner)) return inner;
    if (key === PAGE_WRAPPER && isObject(inner)) {
      const list = Object.keys(inner).find(
        (name) => PAGE_LISTS.has(name) && Array.isArray(inner[name]),
      );
      if (list) return inner[list] as unknown[];
    }
  }
  return undefined;
}
