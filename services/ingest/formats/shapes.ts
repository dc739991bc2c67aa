import { setOtherId } from "../../../shared/paper.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { arxiv } from "./arxiv.js";
import { findColumn } from "./columns.js";
import { crossref } from "./crossref.js";
import { dataCite } from "./datacite.js";
import { type Adapter, type Draft, isObject, type JsonObject, kindOf, valueAt } from "./draft.js";
import { finish, NO_TEXT, rejectOf } from "./finish.js";
import { givenOtherId } from "./ids.js";
import { type Named, namedValues, namesAnyField, withLacks } from "./named.js";
import { oag } from "./oag.js";
import { openAlex } from "./openalex.js";
import { ownDraft } from "./own.js";
import { PAGE_WRAPPER, pageRecords } from "./page.js";
import { semanticScholar } from "./semantic-scholar.js";

const ADAPTERS: Adapter[] = [arxiv, openAlex, semanticScholar, oag, crossref, dataCite];

/** Keys under which a reply wraps its one record: Semantic Scholar's, then DataCite's. */
const WRAPPERS = ["citingPaper", "citedPaper", "attributes", "data"];

/** Dumps do hold such stubs, and their users can do nothing about them. */
const NO_TEXT_IN_DUMP: Outcome = Object.freeze({ type: "skip", reason: "no text" });

/** Whether columns of these names are a known source's records. */
export function isDump(names: string[]): boolean {
  const record = Object.fromEntries(names.map((name) => [name, null]));
  return ADAPTERS.some((each) => each.recognises(record));
}

/** Reads one record of any known JSON shape. `fallbackId` serves if it has no id of its own. */
export function readRecord(value: unknown, options: ReadOptions, fallbackId?: string): Outcome {
  if (!isObject(value)) {
    return { type: "reject", reason: `a record must be a JSON object, not ${kindOf(value)}` };
  }
  const wrapped = value["message-type"] === "work" ? value[PAGE_WRAPPER] : undefined;
  const record = isObject(wrapped) ? wrapped : value;
  const adapter = ADAPTERS.find((each) => each.recognises(record));
  // Labels that the user added or pointed to are theirs, and not the source's.
  const ownLabels = options.labelColumn !== undefined || (record.labels ?? record.label) != null;
  const taxonomy = options.taxonomy ?? (adapter && !ownLabels ? adapter.taxonomy : "raw");
  let draft: Draft;
  try {
    draft = adapter ? adapter.draft(record, taxonomy, options) : ownDraft(record);
  } catch (error) {
    return rejectOf(error);
  }
  draft.deleted ??= record.deleted;
  if (taxonomy === "topics" && adapter && adapter !== openAlex) draft.labels = undefined;
  const sourceLabels = draft.labels;
  if (adapter && ownLabels) draft.labels = record.labels ?? record.label;
  const named = namesAnyField(options) ? applyNamedColumns(draft, record, options) : undefined;
  // That one string lists several categories, and only the adapter knows how.
  if (adapter === arxiv && options.labelColumn === "categories") draft.labels = sourceLabels;
  if (draft.labels !== sourceLabels) draft.crossLists = 0;

  const outcome = finish(draft, options, taxonomy, fallbackId);
  if (named) withLacks(outcome, options, named);
  if (record.otherId !== undefined && outcome.type === "paper") {
    setOtherId(outcome.paper, givenOtherId(record.otherId, options));
  }
  if (outcome !== NO_TEXT) return outcome;
  const inner = WRAPPERS.map((key) => record[key]).find(isObject);
  if (inner) return readWrapped(inner, record, options, fallbackId);
  if (pageRecords(record))
    return { type: "reject", reason: "this is a page of records; give them one by one" };
  return adapter ? NO_TEXT_IN_DUMP : outcome;
}

function readWrapped(inner: JsonObject, outer: JsonObject, options: ReadOptions, id?: string) {
  const labels = outer.labels ?? outer.label;
  const record = { id: outer.id, ...inner, ...(labels == null ? {} : { labels }) };
  const outcome = readRecord(record, options, id);
  const isStub = outcome === NO_TEXT && "paperId" in inner;
  return isStub ? NO_TEXT_IN_DUMP : outcome;
}

/** Gives the draft the fields that the user named, and gives what the record holds of them. */
function applyNamedColumns(draft: Draft, record: JsonObject, options: ReadOptions): Named<unknown> {
  const named = namedValues(options, (name) => namedValue(record, name));
  const { titleColumn: title, labelColumn: labels, authorColumn, venueColumn } = named;
  draft.id = named.idColumn ?? draft.id;
  if (authorColumn != null) draft.mended = { ...draft.mended, authors: authorColumn };
  if (venueColumn != null) draft.mended = { ...draft.mended, venue: venueColumn };
  if (title !== undefined) {
    if (draft.abstract === title) draft.abstract = undefined;
    draft.title = title;
    if (draft.mended) draft.mended.title = undefined;
  }
  if (labels !== undefined) {
    // The label must not also be read as a feature.
    if (
      draft.venue === labels ||
      (isObject(draft.venue) && Object.values(draft.venue).includes(labels))
    ) {
      draft.venue = undefined;
    }
    if (draft.keywords === labels) draft.keywords = undefined;
    if (draft.mended?.venue === labels) draft.mended.venue = undefined;
    draft.labels = isObject(labels) ? [labels] : labels;
  }
  return named;
}

function namedValue(record: JsonObject, name: string): unknown {
  if (Object.hasOwn(record, name)) return record[name];
  const nested = valueAt(record, ...name.split("."));
  if (nested !== undefined) return nested;
  const keys = Object.keys(record);
  const key = keys[findColumn(keys, name)];
  return key === undefined ? undefined : record[key];
}
