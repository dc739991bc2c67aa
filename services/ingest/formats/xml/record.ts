import type { ReadOptions } from "../../input/options.js";
import type { Outcome } from "../../outcome.js";
import { finish } from "../finish.js";
import { namedValues, withLacks } from "../named.js";
import { type Element, findTexts, parseElement, XmlFault } from "./element.js";
import type { Vocabulary, XmlDraft } from "./vocabularies.js";

/** Reads one record's element. PubMed lists all that it has deleted in one. */
export function readXmlRecord(
  text: string,
  vocabulary: Vocabulary,
  options: ReadOptions,
): Outcome[] {
  let record: Element;
  try {
    record = parseElement(text);
  } catch (error) {
    if (error instanceof XmlFault) return [{ type: "reject", reason: error.message }];
    throw error;
  }
  return vocabulary.drafts(record, options).map((draft) => readDraft(draft, record, options));
}

function readDraft(draft: XmlDraft, record: Element, options: ReadOptions): Outcome {
  if (draft.skip) return { type: "skip", reason: draft.skip };
  if (draft.deleted) return finish(draft, options);
  const named = namedValues(options, (name) => {
    const texts = findTexts(record, name);
    return texts.length > 0 ? texts : undefined;
  });
  draft.id = named.idColumn?.[0] ?? draft.id;
  draft.title = named.titleColumn?.[0] ?? draft.title;
  draft.mended = { authors: named.authorColumn, venue: named.venueColumn?.[0] };
  // Only arXiv's reader knows how its list of categories is written.
  const isOwnList = draft.taxonomy && /^categor(?:y|ies)$/.test(options.labelColumn ?? "");
  if (isOwnList) named.labelColumn = [];
  else if (options.labelColumn !== undefined) {
    const labels = named.labelColumn ?? [];
    draft.labels = labels.join(";");
    // The label must not also be read as a feature.
    if (labels.some((label) => label === draft.venue)) draft.venue = undefined;
    if (Array.isArray(draft.keywords)) {
      draft.keywords = draft.keywords.filter((keyword) => !labels.includes(keyword));
    }
  }
  const outcome = finish(draft, options, draft.taxonomy);
  return withLacks(outcome, options, named);
}
