import { option } from "../../../shared/errors.js";
import { isAddedColumn } from "../formats/annotations.js";
import type { Layout } from "./layout.js";
import type { ReadOptions } from "./options.js";

const EVENT_COLUMNS = ["label", "confidence", "alternatives", "model"];
const EVENT = /^\s*\{\s*"type":\s*"label",\s*"id":.*"confidence":/m;
const TERMINAL_HEADING = /^id {2,}label {2,}conf\. {2}/;
const REMEDY = "put the right labels into your own file, which `papersort annotate` gives back";

/** A warning, if what would be read as labels are papersort's own guesses. */
export function ownOutputNotices(
  name: string,
  layout: Layout,
  body: Buffer,
  { labelColumn }: ReadOptions,
): string[] {
  const guesses = "its labels are the model's guesses, and learning them teaches it its mistakes";
  if (labelColumn !== undefined && isAddedColumn(labelColumn)) {
    return [
      `${labelColumn} in ${name} is papersort's own output: ${guesses}; give ${option("labelColumn")} your own column.`,
    ];
  }
  if (layout.format === "table") {
    const { header, columns } = layout;
    const isOurs = EVENT_COLUMNS.every((column) => header.includes(column));
    if (!isOurs || header[columns.labels ?? -1] !== "label") return [];
    return [
      `${name} is papersort's own output: ${guesses}; name the column "given" with ${option("labelColumn")}, or ${REMEDY}.`,
    ];
  }
  const start = body.toString("latin1", 0, 4096);
  if (!EVENT.test(start) && !TERMINAL_HEADING.test(start)) return [];
  return [`${name} is papersort's own output: ${guesses}; ${REMEDY}.`];
}
