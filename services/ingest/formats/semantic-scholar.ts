import { type Adapter, valueAt } from "./draft.js";
import { ownDraft } from "./own.js";

/** Semantic Scholar: the S2ORC metadata, the Academic Graph datasets and the Graph API. */
export const semanticScholar: Adapter = {
  taxonomy: "fields",

  recognises: (record) =>
    record.mag_field_of_study !== undefined ||
    record.s2_url !== undefined ||
    record.s2fieldsofstudy !== undefined ||
    record.s2FieldsOfStudy !== undefined ||
    record.fieldsOfStudy !== undefined ||
    record.corpusid !== undefined,

  draft(record) {
    const tagged = record.s2fieldsofstudy ?? record.s2FieldsOfStudy;
    const categories = Array.isArray(tagged)
      ? tagged.map((entry) => valueAt(entry, "category"))
      : [];
    return {
      ...ownDraft(record),
      id: record.paper_id ?? record.corpusid ?? record.paperId ?? record.corpusId ?? record.id,
      abstract: record.abstract ?? record.paperAbstract,
      venue: record.venue || record.journal || record.journalName,
      labels:
        categories.length > 0 ? categories : (record.mag_field_of_study ?? record.fieldsOfStudy),
    };
  },
};
