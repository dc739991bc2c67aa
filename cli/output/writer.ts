import { LabelJson } from "../../shared/label-json.js";
import type { OutputFlags } from "../flags.js";
import type { ColumnSize } from "./column-widths.js";
import { print } from "./stdout.js";
import type { Alignment } from "./table.js";
import { plainText } from "./text.js";

export interface Column<Item> extends ColumnSize {
  value(item: Item): string | number | undefined;
  align?: Alignment;
}

/** How a stream of items looks in each format. */
export interface Layout<Item> {
  json(item: Item): object;
  /** Whether `json` gives label events, which have a quicker writer. */
  isLabels?: boolean;
  csv: Column<Item>[];
  table: Column<Item>[];
  /** Lines under an item's row in a table. */
  details?(item: Item): string[];
}

/** Prints items to standard output. Call it for each batch. */
export type Writer<Item> = (items: readonly Item[]) => Promise<void>;

const WIDTH_OFF_TERMINAL = 120;

export function chosenFormat({ format, json }: OutputFlags): NonNullable<OutputFlags["format"]> {
  if (json) return "jsonl";
  return format ?? (process.stdout.isTTY ? "table" : "jsonl");
}

export async function createWriter<Item>(
  flags: OutputFlags,
  layout: Layout<Item>,
): Promise<Writer<Item>> {
  const format = chosenFormat(flags);
  if (format === "csv") return csvWriter(layout.csv);
  if (format === "table") return tableWriter(layout);
  if (layout.isLabels) return labelsWriter(layout);
  return (items) => print(items.map((item) => `${JSON.stringify(layout.json(item))}\n`).join(""));
}

function labelsWriter<Item>({ json }: Layout<Item>): Writer<Item> {
  const lines = new LabelJson();
  return (items) => {
    for (const item of items) lines.addLine(json(item));
    return print(lines.take());
  };
}

async function csvWriter<Item>(columns: Column<Item>[]): Promise<Writer<Item>> {
  const { stringify } = await import("csv-stringify/sync");
  const cell = (value: string | number | undefined) =>
    typeof value === "string" ? plainText(value).trim() : value;
  let heading: string[][] = [columns.map((column) => column.heading)];
  return (items) => {
    const rows = items.map((item) => columns.map((column) => cell(column.value(item))));
    // A spreadsheet would run a cell that starts with =, +, - or @.
    const text = stringify([...heading, ...rows], { escape_formulas: true });
    heading = [];
    return print(text);
  };
}

async function tableWriter<Item>({ table, details }: Layout<Item>): Promise<Writer<Item>> {
  const { fit, tableLine } = await import("./table.js");
  const { columnWidths } = await import("./column-widths.js");
  const lineWidth = process.stdout.columns || Number(process.env.COLUMNS) || WIDTH_OFF_TERMINAL;
  let widths: number[] | undefined;

  const line = (cells: string[]) =>
    tableLine(
      cells.flatMap((cell, i) => (widths![i] ? fit(cell, widths![i], table[i]!.align) : [])),
    );

  return (items) => {
    if (items.length === 0) return Promise.resolve();
    const rows = items.map((item) => table.map((column) => String(column.value(item) ?? "")));
    let text = "";
    if (!widths) {
      widths = columnWidths(table, rows, lineWidth);
      text = line(table.map((column) => column.heading));
    }
    for (const [i, item] of items.entries()) {
      text += line(rows[i]!);
      for (const detail of details?.(item) ?? [])
        text += tableLine([fit(`    ${detail}`, lineWidth)]);
    }
    return print(text);
  };
}
