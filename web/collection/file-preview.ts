import { NAMINGS, type Naming, NO_COLUMN } from "../../services/ingest/formats/named.js";
import { byId, element, fill, say } from "../parts/dom.js";
import { bylineOf, chips, counted, formatCount, nameOf, titleText } from "../parts/format.js";
import type { Preview } from "../server/shapes.js";
import { isMultiLabel } from "../server/status.js";

const FIELD_NAMES: Record<Naming, string> = {
  titleColumn: "Title",
  labelColumn: "Label",
  authorColumn: "Authors",
  venueColumn: "Venue",
  idColumn: "Id",
};

/** Shows how a file is read. `chosen` holds what the user has named. */
export function showPreview(preview: Preview, chosen: Record<string, string>): void {
  const { papers, labelled, labelCount, rejected, skipped, fault, sample } = preview;
  showMenus(preview, chosen);
  const facts = [
    counted(papers, "paper"),
    labelled > 0
      ? `${formatCount(labelled)} with a label (${formatCount(labelCount)} different)`
      : "none with a label",
    ...Object.entries(skipped).map(([why, count]) => `${formatCount(count)} skipped (${why})`),
    rejected > 0 && `${formatCount(rejected)} unreadable`,
  ];
  const summary = `${facts.filter(Boolean).join(", ")}.`;
  say("file-message", fault ? "Choose the column that holds the titles." : summary);
  fill(
    "file-warnings",
    warningsOf(preview).map((text) => element("li", {}, text)),
  );
  const lines = sample.map((paper) =>
    element(
      "li",
      { class: "line" },
      element(
        "div",
        { class: "paper" },
        titleText(nameOf(paper)),
        element("small", {}, bylineOf(paper)),
      ),
      element("span", { class: "chips" }, chips(paper.labels ?? [])),
    ),
  );
  fill("file-papers", lines);
}

/** A menu where the names are known, and else a field: tags and nested keys must be typed. */
function showMenus({ columns, understood }: Preview, chosen: Record<string, string>): void {
  const focused = byId("file-menus").querySelector(":focus")?.id;
  const isTable = Object.keys(understood).length > 0;
  const fields = Object.entries(FIELD_NAMES).map(([name, text]) => {
    const found = chosen[name] ? undefined : understood[name as Naming];
    const unnamed = found ?? (isTable && !chosen[name] ? "None" : "Automatic");
    const options = columns
      .filter((column) => column !== found)
      .map((value) => new Option(value, value));
    // A column such as "Category" is taken for the labels, and may be something else.
    const mayRefuse = name === "labelColumn" && (found ?? chosen[name]) !== undefined;
    if (mayRefuse) options.unshift(new Option("None", NO_COLUMN));
    const field =
      columns.length > 0
        ? element("select", { id: name, name }, new Option(unnamed, ""), options)
        : element("input", { id: name, name, placeholder: "Automatic" });
    field.value = columns.find((column) => column.trim() === chosen[name]) ?? chosen[name] ?? "";
    return element("label", {}, text, field);
  });
  fill("file-menus", fields);
  if (focused) byId(focused).focus();
}

function warningsOf(preview: Preview): string[] {
  const { labelled, labelCount, withSeveral, displaced, notices, rejects } = preview;
  const warnings = [
    ...notices,
    ...rejects.map(({ source, line, reason }) => `${source}:${line}: ${reason}`),
  ].map(inPageTerms);
  if (labelled > 20 && labelCount > 0.9 * labelled && !isMultiLabel()) {
    warnings.unshift("Nearly every paper has a label of its own. Is that the right column?");
  }
  if (displaced > 0) {
    const papers = counted(displaced, "paper");
    warnings.unshift(
      `${papers} would be lost to others with the same id. Choose another id column.`,
    );
  }
  if (withSeveral > 0 && !isMultiLabel()) {
    warnings.push(
      `Only the first label is learned of the ${counted(withSeveral, "paper")} with several. To learn all, serve a new state with --multi-label.`,
    );
  }
  return warnings;
}

/** The server names parameters, which are fields here. */
export function inPageTerms(message: string): string {
  return message.replace(/the parameter `(\w+)`/g, (_, name: string) => {
    const naming = NAMINGS.find((each) => each === name);
    return `the field “${naming ? FIELD_NAMES[naming] : (byId(name)?.dataset.name ?? name)}”`;
  });
}
