import type { OtherId, Paper } from "../../../shared/paper.js";
import { sha256 } from "../../../shared/sha256.js";
import { MAX_ID_LENGTH } from "../input/limits.js";
import type { ReadOptions } from "../input/options.js";
import { FieldFault, kindOf, valueAt } from "./draft.js";

const ARXIV_ID =
  /^((?:arxiv:|https?:\/\/arxiv\.org\/abs\/)?(?:\d\d(?:0[1-9]|1[0-2])\.\d{4,5}|[a-z-]+(?:\.[a-z-]+)?\/\d{7}))(?:v\d+)?$/i;

export function isArxivId(id: unknown): boolean {
  return typeof id === "string" && ARXIV_ID.test(id);
}

/** The id under which a paper is stored: without an arXiv version, and with the prefix. */
export function normaliseId(id: string, options: ReadOptions): string {
  const trimmed = id.trim();
  const bare = trimmed.includes("v") ? trimmed.replace(ARXIV_ID, "$1") : trimmed;
  return options.idPrefix ? options.idPrefix + bare : bare;
}

/** The other id that a paper brings along from its file, when a program hands it on. */
export function givenOtherId(value: unknown, options: ReadOptions): OtherId | undefined {
  const [spare, former] = ["spare", "former"].map((key) => {
    const id = valueAt(value, key);
    return (
      typeof id === "string" && id !== "" && id.length <= MAX_ID_LENGTH && normaliseId(id, options)
    );
  });
  if (spare) return { spare };
  return former ? { former } : undefined;
}

export function idOf(value: unknown): string | undefined {
  if (typeof value === "string") {
    if (value.length <= MAX_ID_LENGTH) return value.trim() || undefined;
    throw new FieldFault("id", `is longer than the limit of ${MAX_ID_LENGTH} characters`);
  }
  if (value === undefined || value === null) return undefined;
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return idOf(String(value));
  if (typeof value === "number")
    throw new FieldFault("id", "is a number that may have lost digits; give it as text");
  throw new FieldFault("id", `must be text or an integer, not ${kindOf(value)}`);
}

/**
 * An id from a paper's content, labels apart, and blind to how its spaces and accents were saved.
 * Stored states hold these ids, so the recipe can never change.
 */
export function contentId(paper: Paper): string {
  const { title, abstract, authors, venue, keywords, year } = paper;
  const fields = [title, abstract, authors?.join("\x1f"), venue, keywords?.join("\x1f"), year];
  const content = fields.join("\x1e").replace(/\s+/g, " ").normalize("NFC");
  return sha256(content).slice(0, 20);
}
