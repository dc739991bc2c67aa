import type { Status } from "../../shared/model/model.js";
import type { FeatureSettings } from "../../shared/settings.js";
import { labelsShown } from "../../shared/text/labels-shown.js";
import { formatTable, WIDEST_LABEL } from "./table.js";
import { counted, formatCount } from "./text.js";

/** `more` holds further rows of name and value. */
export function describeStatus(status: Status, more: string[][] = []): string {
  const { from } = status;
  const facts = [
    ["papers", formatCount(status.papers)],
    ["features", formatCount(status.features)],
    ["digest", status.digest],
    ["model", status.model],
    ["settings", describeSettings(status.settings)],
    ...(from ? [["from", `${from.name} (${from.model}), ${counted(from.papers, "paper")}`]] : []),
    ...more,
  ];
  return formatTable(facts, ["left", "left"], 200) + describeLabels(status);
}

function describeLabels({ labels, labelsPastLimit }: Status): string {
  const all = Object.entries(labels).sort(([, a], [, b]) => b - a);
  if (all.length === 0) return "";
  const shown = all.slice(0, labelsShown(all.length));
  const rows = shown.map(([label, papers]) => [label, formatCount(papers)]);
  let text = `\n${formatTable([["label", "papers"], ...rows], ["left", "right"], WIDEST_LABEL)}`;
  if (shown.length < all.length) {
    const empty = formatCount(all.filter(([, papers]) => papers === 0).length);
    text += `… the largest of ${counted(all.length, "label")}, of which ${empty} have no papers; --json lists all.\n`;
  }
  if (labelsPastLimit) {
    text += `The model is past its limit, and leaves out its ${counted(labelsPastLimit, "smallest label")}.\n`;
  }
  return text;
}

function describeSettings(settings: FeatureSettings): string {
  const parts = [`taxonomy ${settings.taxonomy}`, `${settings.hashBits} hash bits`];
  if (settings.multiLabel) parts.push("multi-label");
  if (settings.project !== null) parts.push(`projected to ${settings.project} dimensions`);
  if (settings.without.length > 0) parts.push(`without ${settings.without.join(",")}`);
  return [...parts, `recipe ${settings.recipe}`].join(", ");
}
