import { option } from "../../../shared/errors.js";
import { type IdentifiedPaper, type Paper, setOtherId } from "../../../shared/paper.js";
import type { Taxonomy } from "../../../shared/taxonomy.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { ownKeywords } from "./annotations.js";
import { type Draft, FieldFault, type Fields } from "./draft.js";
import { contentId, idOf, normaliseId } from "./ids.js";
import { keyedPaper } from "./keys.js";
import { labelsOf } from "./labels.js";
import { isWantedLanguage } from "./language.js";
import { splitAuthors, splitKeywords } from "./lists.js";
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
    if (id === undefined) noteTaggedId(paper, paper, draft, options);
    if (draft.key) return underKey(paper, draft.key.doi);
    const { crossLists } = draft;
    return crossLists ? { type: "paper", paper, crossLists } : { type: "paper", paper };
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
    noteTaggedId(paper, plain, draft, options);
    // An id that was made without the title may be another paper's too.
    return paper.title && !plain.title ? underKey(paper, undefined) : { type: "paper", paper };
  }
  paper.id = normaliseId(ownId ?? contentId(paper), options);
  if (plainId !== undefined) setOtherId(paper, { former: plainId });
  return { type: "paper", paper };
}

/** Release 0.1.0 made an id of all keywords, also of those that start as ours do now. */
function noteTaggedId(paper: Paper, plain: Paper, draft: Draft, options: ReadOptions): void {
  const keywords = listOf(draft.taggedKeywords ?? draft.keywords, "keywords", splitKeywords);
  if (keywords?.length === plain.keywords?.length) return;
  setOtherId(paper, { former: normaliseId(contentId({ ...plain, keywords }), options) });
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
  const keywords = ownKeywords(listOf(draft.keywords, "keywords", splitKeywords));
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
