import type { Alternative, Evidence, LabelEvent, NoLabelReason } from "../../shared/events.js";
import type { Paper } from "../../shared/paper.js";
import { post } from "../server/api.js";
import { type Child, element } from "./dom.js";
import { assigned, bar, candidatesOf, hueOf, leafOf, percent } from "./format.js";

const MOST_EVIDENCE = 6;
const STEM_LETTERS = 5;

const REASONS: Record<NoLabelReason, string> = {
  "no-model": "Nothing is learned yet. Teach a few papers, or drop a labelled file.",
  "no-known-features": "The model knows none of these words and names.",
  "low-confidence": "No label is as certain as this server requires.",
};

const KIND_NAMES: Record<string, string> = {
  keyword: "word",
  bigram: "phrase",
  pair: "co-authors",
  "venue-word": "in venue",
  abstract: "in abstract",
  path: "broader labels",
};

export function explain({ labels, ...paper }: Paper): Promise<LabelEvent> {
  return post("v1/classify?explain=true&top=4", paper);
}

export function inWords(event: LabelEvent): string {
  if (event.reason) return REASONS[event.reason];
  return `${assigned(event).join("; ")}, ${percent(event.confidence)}`;
}

/** An explained event: its labels beside their evidence. */
export function answerView(event: LabelEvent): HTMLElement {
  const candidates = candidatesOf(event);
  const reason = event.reason && element("p", { class: "quiet" }, inWords(event));
  if (!candidates[0]) return element("div", {}, reason);
  const best = candidates[0].label;
  const verdicts = assigned(event).map((label) =>
    element("bdi", { title: label, "--hue": hueOf(label) }, leafOf(label)),
  );
  return element(
    "div",
    { class: "answer" },
    part(
      event.labels ? "Labels" : "Label",
      reason ?? element("p", { class: "verdict" }, verdicts),
      chanceBars(candidates),
      event.path && part("Within", chanceBars(event.path)),
    ),
    part("Evidence", element("ol", { class: "bars evidence" }, evidenceBars(event, best))),
  );
}

function part(heading: string, ...content: Child[]): HTMLElement {
  return element("div", {}, element("h3", {}, heading), content);
}

function chanceBars(chances: readonly Alternative[]): HTMLElement {
  const bars = chances.map(({ label, confidence }) =>
    bar({ name: label, label, length: confidence, value: percent(confidence) }),
  );
  return element("ol", { class: "bars" }, bars);
}

/** The features that weigh most, for the label or against it. */
function evidenceBars({ evidence = [] }: LabelEvent, label: string): HTMLElement[] {
  const strongest = withStemsInWords(evidence.filter(({ kind }) => kind !== "prior"))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
    .slice(0, MOST_EVIDENCE);
  const scale = Math.abs(strongest[0]?.weight ?? 0) || 1;
  return strongest
    .sort((a, b) => b.weight - a.weight)
    .map(({ kind, text, weight }) =>
      bar({
        name: text,
        note: KIND_NAMES[kind] ?? kind,
        label: weight > 0 ? label : undefined,
        length: Math.abs(weight) / scale,
        value: `${weight < 0 ? "−" : "+"}${Math.abs(weight).toFixed(2)}`,
      }),
    );
}

/** To a reader, "neura" and "neural" are one piece of evidence. */
function withStemsInWords(evidence: Evidence[]): Evidence[] {
  const shown = evidence.filter(({ kind }) => kind !== "stem").map((each) => ({ ...each }));
  for (const stem of evidence.filter(({ kind }) => kind === "stem")) {
    const word = shown.find(
      ({ kind, text }) =>
        kind === "keyword" && [...text].slice(0, STEM_LETTERS).join("") === stem.text,
    );
    if (word) word.weight += stem.weight;
    else shown.push(stem);
  }
  return shown;
}
