import { PATH_SEPARATOR } from "../../../shared/label-path.js";
import type { Taxonomy } from "../../../shared/taxonomy.js";
import { type Adapter, isObject, type JsonObject, valueAt } from "./draft.js";
import { fieldOfTopic } from "./openalex-fields.js";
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
      (record.display_name !== undefined || isOpenAlexId(record.id))) ||
    ((record.primary_topic ?? record.topics ?? record.display_name) !== undefined &&
      isOpenAlexId(record.id) &&
      // With these it is a work that was put into our own shape.
      (record.authors ?? record.venue ?? record.keywords ?? record.year) === undefined),

  draft: (record, taxonomy) => ({
    id: record.id,
    title: record.title ?? record.display_name,
    abstract: uninvert(parsedIndex(record.abstract_inverted_index)) ?? record.abstract,
    authors: Array.isArray(record.authorships)
      ? record.authorships.map(authorOf)
      : record.authorships,
    venue:
      valueAt(record, "primary_location", "source", "display_name") ??
      valueAt(record, "host_venue", "display_name"),
    year: record.publication_year,
    lang: record.language,
    labels: openAlexLabels(record, taxonomy),
  }),
};

/** A work's concepts or, without any or for `topics`, its topics in the taxonomy. Best first. */
export function openAlexLabels(work: JsonObject, taxonomy: Taxonomy): unknown {
  if (taxonomy === "topics") return topicPaths(topicsOf(work));
  const { concepts } = work;
  if (Array.isArray(concepts) ? concepts.length > 0 : concepts != null) {
    return byWeight(concepts, "score");
  }
  return topicsOf(work).map((topic) =>
    taxonomy === "raw"
      ? topic.display_name
      : fieldOfTopic(nameOf(topic, "field"), nameOf(topic, "subfield")),
  );
}

function nameOf(topic: JsonObject, level: string): unknown {
  return valueAt(topic, level, "display_name");
}

/** The web export may have only the topics' names, which must then do. */
function topicPaths(topics: JsonObject[]): unknown[] {
  const paths = topics.flatMap((topic) => pathOf(topic) ?? []);
  return paths.length > 0 ? paths : topics.map((topic) => topic.display_name);
}

function pathOf(topic: JsonObject): string | undefined {
  const ancestors = ["domain", "field", "subfield"].map((level) => nameOf(topic, level));
  const names = [...ancestors, topic.display_name];
  const isWhole = names.every((name) => typeof name === "string" && name.trim() !== "");
  return isWhole ? names.join(PATH_SEPARATOR) : undefined;
}

/** Best first. The primary topic may stand twice. */
function topicsOf(work: JsonObject): JsonObject[] {
  return [work.primary_topic, byWeight(work.topics, "score")].flat().filter(isObject);
}

/** Parquet has no type for the index, so there it is JSON within a string. */
function parsedIndex(index: unknown): unknown {
  try {
    return typeof index === "string" ? JSON.parse(index) : index;
  } catch {
    return undefined;
  }
}

function isOpenAlexId(id: unknown): boolean {
  return typeof id === "string" && id.startsWith("https://openalex.org/");
}

function authorOf(authorship: unknown): unknown {
  return valueAt(authorship, "author", "display_name") ?? valueAt(authorship, "raw_author_name");
}
