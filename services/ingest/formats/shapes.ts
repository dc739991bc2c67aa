import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { arxiv } from "./arxiv.js";
import { findColumn } from "./columns.js";
import { crossref } from "./crossref.js";
import { type Adapter, type Draft, isObject, type JsonObject, kindOf, valueAt } from "./draft.js";
import { finish, NO_TEXT, rejectOf } from "./finish.js";
import { oag } from "./oag.js";
import { openAlex } from "./openalex.js";
import { ownDraft } from "./own.js";
import { PAGE_WRAPPER, pageRecords } from "./page.js";
import { semanticScholar } from "./semantic-scholar.js";

const ADAPTERS: Adapter[] = [arxiv, openAlex, semanticScholar, oag, crossref];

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
    draft = adapter ? adapter.draft(record, taxonomy) : ownDraft(record);
  } catch (error) {
    return rejectOf(error);
  }
  draft.deleted ??= record.deleted;
  const sourceLabels = draft.labels;
  if (adapter && ownLabels) draft.labels = record.labels ?? record.label;
  const lacks = applyNamedColumns(draft, record, options);
  // That one string lists several categories, and only the adapter knows how.
  if (adapter === arxiv && options.labelColumn === "categories") draft.labels = sourceLabels;

  const outcome = finish(draft, options, taxonomy, fallbackId);
  if (outcome.type === "paper" && lacks.length > 0) outcome.lacks = lacks;
  if (outcome !== NO_TEXT) return outcome;
  if (pageRecords(record))
    return { type: "reject", reason: "this is a page of records; give them one by one" };
  // Dumps do hold such stubs, and their users can do nothing about them.
  return adapter ? { type: "skip", reason: "no text" } : outcome;
}

/** Applies `--title-column` and `--label-column` to a record, and gives those that it lacks. */
function applyNamedColumns(draft: Draft, record: JsonObject, options: ReadOptions): string[] {
  const { titleColumn, labelColumn } = options;
  const title = titleColumn === undefined ? undefined : namedValue(record, titleColumn);
  const labels = labelColumn === undefined ? undefined : namedValue(record, labelColumn);
  if (title !== undefined) {
    if (draft.abstract === title) draft.abstract = undefined;
    draft.title = title;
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
    draft.labels = isObject(labels) ? [labels] : labels;
  }
  const lacks: string[] = [];
  if (titleColumn !== undefined && title === undefined) lacks.push("titleColumn");
  if (labelColumn !== undefined && labels === undefined) lacks.push("labelColumn");
  return lacks;
}

function namedValue(record: JsonObject, name: string): unknown {
  if (Object.hasOwn(record, name)) return record[name];
  const nested = valueAt(record, ...name.split("."));
  if (nested !== undefined) return nested;
  const keys = Object.keys(record);
  const key = keys[findColumn(keys, name)];
  return key === undefined ? undefined : record[key];
}
