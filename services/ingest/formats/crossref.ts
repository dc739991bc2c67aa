import { type Adapter, valueAt } from "./draft.js";

const first = (value: unknown) => (Array.isArray(value) ? value[0] : value);

/** Crossref works, and the CSL JSON of reference managers, which has the same keys. */
export const crossref: Adapter = {
  taxonomy: "raw",

  recognises: (record) =>
    record["container-title"] !== undefined ||
    valueAt(record.issued, "date-parts") !== undefined ||
    (record.DOI !== undefined && (Array.isArray(record.title) || record.member !== undefined)),

  draft: (record) => ({
    id: record.id ?? record.DOI,
    title: first(record.title),
    abstract: record.abstract,
    authors: record.author,
    venue: first(record["container-title"]),
    keywords: record.keyword,
    year: valueAt(record.issued, "date-parts", 0, 0),
    lang: record.language,
  }),
};
