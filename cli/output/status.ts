import type { Status } from "../../shared/model/model.js";
import type { FeatureSettings } from "../../shared/settings.js";
import { formatTable } from "./table.js";
import { formatCount } from "./text.js";

/** `more` holds further rows of name and value. */
export function describeStatus(status: Status, more: string[][] = []): string {
  const facts = [
    ["papers", formatCount(status.papers)],
    ["features", formatCount(status.features)],
    ["digest", status.digest],
    ["model", status.model],
    ["settings", describeSettings(status.settings)],
    ...more,
  ];
  const labels = Object.entries(status.labels)
    .sort(([, a], [, b]) => b - a)
    .map(([label, papers]) => [label, formatCount(papers)]);
  const head = formatTable(facts, ["left", "left"], 200);
  if (labels.length === 0) return head;
  return `${head}\n${formatTable([["label", "papers"], ...labels], ["left", "right"])}`;
}

function describeSettings(settings: FeatureSettings): string {
  const parts = [`taxonomy ${settings.taxonomy}`, `${settings.hashBits} hash bits`];
  if (settings.project !== null) parts.push(`projected to ${settings.project} dimensions`);
  if (settings.without.length > 0) parts.push(`without ${settings.without.join(",")}`);
  return [...parts, `recipe ${settings.recipe}`].join(", ");
}
