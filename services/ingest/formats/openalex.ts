import { type Adapter, valueAt } from "./draft.js";
import { byWeight, uninvert } from "./values.js";

/**
 * OpenAlex works. Their `keywords` come from the tagger that gives their labels, so they are not
 * read. `is_retracted` is news about a paper and not a request to forget it.
 */
export const openAlex: Adapter = {
  taxonomy: "fields",

  recognises: (record) =>
    record.authorships !== undefined ||
    record.abstract_inverted_index !== undefined ||
    record.primary_location !== undefined ||
    record.host_venue !== undefined ||
    (record.concepts !== undefined &&
      (record.display_name !== undefined || isOpenAlexId(record.id))),

  draft: (record) => ({
    id: record.id,
    title: record.title ?? record.display_name,
    abstract: uninvert(record.abstract_inverted_index) ?? record.abstract,
    authors: Array.isArray(record.authorships)
      ? record.authorships.map(authorOf)
      : record.authorships,
    venue:
      valueAt(record, "primary_location", "source", "display_name") ??
      valueAt(record, "host_venue", "display_name"),
    year: record.publication_year,
    lang: record.language,
    labels: byWeight(record.concepts, "score"),
  }),
};

function isOpenAlexId(id: unknown): boolean {
  return typeof id === "string" && id.startsWith("https://openalex.org/");
}

function authorOf(authorship: unknown): unknown {
  return valueAt(authorship, "author", "display_name") ?? valueAt(authorship, "raw_author_name");
}
