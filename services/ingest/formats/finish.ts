import { option } from "../../../shared/errors.js";
import { foldLabel, type IdentifiedPaper, type Paper, setOtherId } from "../../../shared/paper.js";
import { mapLabel, type Taxonomy } from "../../../shared/taxonomy.js";
import { MAX_LABEL_LENGTH, MAX_LABELS_PER_PAPER } from "../input/limits.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { type Draft, FieldFault, type Fields, isObject } from "./draft.js";
import { contentId, idOf, normaliseId } from "./ids.js";
import { keyedPaper } from "./keys.js";
import { isWantedLanguage } from "./language.js";
import { splitAuthors, splitKeywords, splitLabels } from "./lists.js";
import { respellNames } from "./names.js";
import { flagOf, listOf, nameOf, textOf, yearOf } from "./values.js";

export const NO_TEXT: Outcome = Object.freeze({
  type: "reject",
  reason: `the record has no title, abstract, authors, venue or keywords; if its text goes by another name, give that with ${option("titleColumn")}`,
});

/** The one place where a record of any format is checked, filtered and given its id. */
export function finish(
  draft: Draft,
  options: ReadOptions,
  taxonomy: Taxonomy = options.taxonomy ?? "raw",
  fallbackId?: string,
): Outcome {
  try {
    const id = idOf(draft.id) ?? idOf(fallbackId);
    if (flagOf(draft.deleted, "deleted")) {
      if (id === undefined) throw new FieldFault("id", "is missing, and a retraction needs one");
      return { type: "retraction", id: normaliseId(id, options) };
    }
    const paper = paperOf(draft, taxonomy);
    const plain = draft.mended && id === undefined ? { ...paper } : undefined;
    if (draft.mended) mend(paper, paperOf(draft.mended, taxonomy));
    if (!hasText(paper)) return NO_TEXT;
    if (options.lang && !isWantedLanguage(paper.lang, options.lang)) {
      return { type: "skip", reason: "other language" };
    }
    if (plain) return withContentId(paper, plain, draft, options);
    paper.id = normaliseId(id ?? contentId(paper), options);
    return draft.key ? underKey(paper, draft.key.doi) : { type: "paper", paper };
  } catch (error) {
    return rejectOf(error);
  }
}

function hasText(paper: Paper): boolean {
  return Boolean(paper.title ?? paper.abstract ?? paper.authors ?? paper.venue ?? paper.keywords);
}

function mend(paper: Paper, better: Paper): void {
  Object.assign(paper, better);
  const authors = paper.authors && respellNames(paper.authors);
  if (authors?.length) paper.authors = authors;
}

/** The id of a mended paper that has none: that of its plain fields, under which it may be stored. */
function withContentId(
  paper: IdentifiedPaper,
  plain: Paper,
  draft: Draft,
  options: ReadOptions,
): Outcome {
  const plainId = hasText(plain) ? normaliseId(contentId(plain), options) : undefined;
  const ownId = idOf(draft.mended?.id);
  if (ownId === undefined && plainId !== undefined) {
    paper.id = plainId;
    // An id that was made without the title may be another paper's too.
    return paper.title && !plain.title ? underKey(paper, undefined) : { type: "paper", paper };
  }
  paper.id = normaliseId(ownId ?? contentId(paper), options);
  if (plainId !== undefined) setOtherId(paper, { former: plainId });
  return { type: "paper", paper };
}

function underKey(paper: IdentifiedPaper, doi: string | undefined): Outcome {
  const keyed = keyedPaper(paper, doi);
  setOtherId(paper, { spare: keyed.spareId });
  return { type: "paper", paper, keyed };
}

export function rejectOf(error: unknown): Outcome {
  if (error instanceof FieldFault)
    return { type: "reject", reason: error.message, field: error.field };
  throw error;
}

function paperOf(draft: Fields, taxonomy: Taxonomy): IdentifiedPaper {
  const title = textOf(draft.title, "title");
  const abstract = textOf(draft.abstract, "abstract");
  const authors = listOf(draft.authors, "authors", splitAuthors);
  const venue = nameOf(draft.venue, "venue");
  const keywords = listOf(draft.keywords, "keywords", splitKeywords);
  const year = yearOf(draft.year);
  const lang = textOf(draft.lang, "lang");
  const labels = labelsOf(draft.labels, taxonomy);

  const paper: IdentifiedPaper = { id: "" };
  if (title) paper.title = title;
  if (abstract) paper.abstract = abstract;
  if (authors) paper.authors = authors;
  if (venue) paper.venue = venue;
  if (keywords) paper.keywords = keywords;
  if (year) paper.year = year;
  if (lang) paper.lang = lang;
  if (labels.length > 0) paper.labels = labels;
  return paper;
}

const UNUSUAL = /[^ -~]| {2}/;
const INVISIBLE = /[\u00ad\u200b\u2060\ufeff]|[^\P{Cc}\s]/gu;

const isScalar = (value: unknown) => typeof value === "number" || typeof value === "boolean";

/** Class numbers and true or false are labels too. */
function labelOf(value: unknown, field: string): string | undefined {
  if (isScalar(value)) return String(value);
  const name = nameOf(value, field);
  if (name === undefined && isObject(value) && !("name" in value || "display_name" in value)) {
    throw new FieldFault(field, "holds an object without a name; give each label as text");
  }
  // Labels that look the same must be the same, however their spaces and accents were typed.
  return name && UNUSUAL.test(name)
    ? name.replace(INVISIBLE, "").replace(/\s+/g, " ").normalize("NFC").trim()
    : name;
}

function labelsOf(value: unknown, taxonomy: Taxonomy): string[] {
  const given = listOf(isScalar(value) ? [value] : value, "labels", splitLabels, labelOf) ?? [];
  if (given.length > MAX_LABELS_PER_PAPER) {
    throw new FieldFault("labels", `holds more than the limit of ${MAX_LABELS_PER_PAPER} labels`);
  }
  const labels: string[] = [];
  for (const name of given) {
    const label = mapLabel(name, taxonomy);
    if (label === undefined) continue;
    if (label.length > MAX_LABEL_LENGTH) {
      const fault = `holds a label longer than the limit of ${MAX_LABEL_LENGTH} characters`;
      throw new FieldFault("labels", `${fault}; check ${option("labelColumn")}`);
    }
    if (!labels.some((kept) => foldLabel(kept) === foldLabel(label))) labels.push(label);
  }
  return labels;
}
