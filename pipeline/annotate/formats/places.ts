import { ADDED_COLUMNS } from "../../../services/ingest/formats/annotations.js";
import { findColumn } from "../../../services/ingest/formats/columns.js";
import type { TableLayout } from "../../../services/ingest/formats/table.js";
import { type AddedField, addedFields } from "../verdict.js";

export interface Place {
  field: AddedField;
  column: number;
  isNew: boolean;
}

/** Where our columns go, in order: where they are already, and otherwise from `firstFree` on. */
export function placesIn(table: TableLayout, firstFree: number, withTopics?: boolean): Place[] {
  const names = [...table.header, ...(table.added ?? [])];
  let next = firstFree;
  return addedFields(withTopics)
    .map((field) => {
      const column = findColumn(names, ADDED_COLUMNS[field]);
      return { field, column: column < 0 ? next++ : column, isNew: column < 0 };
    })
    .sort((a, b) => a.column - b.column);
}
