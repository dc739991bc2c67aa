import { mapArxivCategory, type Taxonomy } from "../../../shared/taxonomy.js";
import type { Adapter } from "./draft.js";
import { isArxivId } from "./ids.js";
import { textOf } from "./values.js";

/** arXiv's metadata snapshot, as Kaggle publishes it. */
export const arxiv: Adapter = {
  taxonomy: "disciplines",

  recognises: (record) =>
    record.authors_parsed !== undefined ||
    record["journal-ref"] !== undefined ||
    (record.categories !== undefined && isArxivId(record.id)),

  draft(record, taxonomy, { multiLabel }) {
    const { categories } = record;
    const listed = Array.isArray(categories)
      ? categories.map((each) => textOf(each, "categories")).join(" ")
      : textOf(categories, "categories");
    const labels = mapCategories(listed, taxonomy);
    return {
      id: record.id,
      title: record.title,
      abstract: record.abstract ?? record.summary,
      authors: parsedAuthors(record.authors_parsed) ?? record.authors,
      venue: journalOf(textOf(record["journal-ref"], "journal-ref")) ?? record.venue,
      keywords: record.keywords,
      year: record.year ?? yearOfId(record.id),
      lang: record.lang,
      labels: multiLabel ? labels : labels?.slice(0, 1),
      crossLists: multiLabel || !labels ? 0 : labels.length - 1,
    };
  },
};

/** The distinct labels of a text that lists categories. */
export function mapCategories(
  listed: string | undefined,
  taxonomy: Taxonomy,
): string[] | undefined {
  const names = taxonomy === "topics" ? undefined : listed?.match(/[\w.-]+/g);
  return names ? [...new Set(names.map((name) => mapArxivCategory(name, taxonomy)))] : undefined;
}

/** Each entry is a family name, given names, a suffix and affiliations. */
function parsedAuthors(entries: unknown): unknown[] | undefined {
  if (!Array.isArray(entries) || entries.length === 0) return undefined;
  return entries.map((entry: unknown) => {
    if (!Array.isArray(entry)) return entry;
    const family = textOf(entry[0], "authors_parsed");
    const given = textOf(entry[1], "authors_parsed");
    return family && given ? `${given} ${family}` : (family ?? given);
  });
}

/** "Phys.Rev.D76:013009,2007" was published in "Phys.Rev.D". */
export function journalOf(reference: string | undefined): string | undefined {
  if (reference === undefined) return undefined;
  let end = reference.search(/[\d([{]/);
  if (end < 0) end = reference.length;
  while (end > 0 && " \n,;:".includes(reference[end - 1]!)) end--;
  return reference.slice(0, end);
}

/** Ids open with the year and month of the first version, and arXiv opened in 1991. */
function yearOfId(id: unknown): number | undefined {
  const digits =
    typeof id === "string" ? /(?:^|[/:])(\d\d)\d\d(?:\.\d{4}|\d{3}(?!\d))/.exec(id) : null;
  if (!digits) return undefined;
  const year = Number(digits[1]);
  return year + (year >= 91 ? 1900 : 2000);
}
