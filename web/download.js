import { element } from "./dom.js";

const HEADER = ["id", "title", "label", "confidence", "given"];

/** Saves labelled papers as CSV. The byte-order mark tells a spreadsheet that it is UTF-8. */
export function downloadLabels(name, results) {
  const rows = results.map(({ paper, event }) => [
    paper.id,
    paper.title,
    event.label,
    event.confidence,
    event.given,
  ]);
  const lines = [HEADER, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`);
  const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  element("a", { href, download: `${name.replace(/\.[^.]*$/, "")}-labels.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The apostrophe keeps a spreadsheet from running text as a formula. */
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${value.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}
