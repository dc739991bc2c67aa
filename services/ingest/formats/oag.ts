import { type Adapter, FieldFault, valueAt } from "./draft.js";
import { ownDraft } from "./own.js";
import { byWeight, uninvert } from "./values.js";

/** The Open Academic Graph in versions 1 to 3, and AMiner's DBLP citation network. */
export const oag: Adapter = {
  taxonomy: "fields",

  // A record with none of these keys reads the same in our own shape.
  recognises: (record) =>
    record.fos !== undefined ||
    record.indexed_abstract !== undefined ||
    record.n_citation !== undefined,

  draft: (record) => ({
    ...ownDraft(record),
    id: record.id ?? valueAt(record._id, "$oid") ?? record._id,
    abstract: record.abstract || indexedAbstract(record.indexed_abstract),
    labels: byWeight(record.fos, "w"),
  }),
};

/** Version 2.1 holds the index as JSON within a string. */
function indexedAbstract(value: unknown): string | undefined {
  let index = value;
  try {
    if (typeof value === "string" && value !== "") index = JSON.parse(value);
  } catch {
    throw new FieldFault("indexed_abstract", "does not hold valid JSON");
  }
  return uninvert(valueAt(index, "InvertedIndex"));
}
