import type { Summary } from "../../pipeline/engine/summary.js";
import type { RunningAccuracy } from "../../services/classifier/running-accuracy.js";
import { counted, formatCount, formatDuration } from "./text.js";
import { flagOf } from "./wording.js";

/** The closing lines of a command that read records. */
export function describeSummary(
  summary: Summary,
  accuracy: RunningAccuracy,
  seconds: number,
): string[] {
  const { read, learned, repeated, replaced, retitled, retracted, labelled, rejected } = summary;
  const parts = [
    part(learned, "learned", { "already known": repeated, replaced }),
    part(retracted, "retracted"),
    part(summary.published, "published"),
    part(labelled, "labelled"),
    part(total(summary.unanswered), "without an answer", summary.unanswered),
    part(total(summary.skipped), "skipped", summary.skipped),
    `${formatCount(rejected)} rejected`,
  ].filter(Boolean);
  const lines = [
    `Read ${counted(read, "record")} in ${formatDuration(seconds)}: ${parts.join(", ")}.`,
  ];

  if (accuracy.overall !== undefined) {
    const papers = counted(accuracy.judged, "paper");
    lines.push(`Accuracy ${accuracy.overall.toFixed(3)} on the ${papers} that came with a label.`);
  }
  if (learned + summary.published > 0) lines.push(...describePassedOver(summary));
  if (accuracy.leftOut > 0) {
    const papers = counted(accuracy.leftOut, "paper");
    const what = accuracy.judged > 0 ? "That leaves out" : "No accuracy is given, as it leaves out";
    lines.push(`${what} ${papers} that the model had already learned.`);
  }
  if (retitled > 0) {
    lines.push(
      `Warning: ${counted(retitled, "paper")} replaced one with the same id and a different title; if two sources share ids, keep them apart with --id-prefix.`,
    );
  }
  if (summary.rekeyed > 0) {
    lines.push(
      `Warning: the state holds other papers under the keys of ${counted(summary.rekeyed, "paper")}, so those have ids of the form key~code; --id-prefix keeps libraries apart.`,
    );
  }
  lines.push(...summary.notices.all.map((notice) => `Warning: ${notice}`));
  for (const [name, papers] of Object.entries(summary.lacking)) {
    if (papers < summary.papers) continue;
    lines.push(`Warning: no record has the field that ${flagOf(name)} names; check its spelling.`);
  }
  const unusable = (summary.skipped["no label"] ?? 0) + (summary.unanswered["no-model"] ?? 0);
  if (unusable > 0 && unusable === read - rejected && learned === 0 && accuracy.judged === 0) {
    lines.push("Warning: no record has a label; name the labels' column with --label-column.");
  }
  return lines;
}

export function describePassedOver({ passedOver }: Summary): string[] {
  if (passedOver === 0) return [];
  const labels = counted(passedOver, "further label");
  return [
    `Passed over ${labels}, as a paper is learned under its first; --multi-label learns all.`,
  ];
}

function part(count: number, what: string, details: Record<string, number> = {}): string {
  if (count === 0) return "";
  const listed = Object.entries(details)
    .filter(([, share]) => share > 0)
    .map(([reason, share]) => `${formatCount(share)} ${reason}`);
  return `${formatCount(count)} ${what}${listed.length > 0 ? ` (${listed.join(", ")})` : ""}`;
}

function total(counts: Record<string, number>): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}
