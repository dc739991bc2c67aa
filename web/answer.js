import { element } from "./dom.js";
import { bar, candidatesOf, hueOf, percent } from "./format.js";

const MOST_EVIDENCE = 6;
const STEM_LETTERS = 5;

const REASONS = {
  "no-model": "Nothing is learned yet. Teach a few papers, or drop a labelled file.",
  "no-known-features": "The model knows none of these words and names.",
  "low-confidence": "No label is as certain as this server requires.",
};

const KIND_NAMES = {
  keyword: "word",
  bigram: "phrase",
  pair: "co-authors",
  "venue-word": "in venue",
  abstract: "in abstract",
};

export function inWords({ label, confidence, reason }) {
  return label === null ? (REASONS[reason] ?? "No label.") : `${label}, ${percent(confidence)}`;
}

/** An explained event: its labels beside their evidence. */
export function answerView(event) {
  const candidates = candidatesOf(event);
  if (candidates.length === 0) return element("p", { class: "quiet" }, inWords(event));
  const best = candidates[0].label;
  const verdict =
    event.label === null
      ? element("p", { class: "quiet" }, inWords(event))
      : element("p", { class: "verdict", dir: "auto", "--hue": hueOf(best) }, best);
  const confidences = candidates.map(({ label, confidence }) =>
    bar({ name: label, label, length: confidence, value: percent(confidence) }),
  );
  return element(
    "div",
    { class: "answer" },
    part("Label", verdict, element("ol", { class: "bars" }, confidences)),
    part("Evidence", element("ol", { class: "bars evidence" }, evidenceBars(event, best))),
  );
}

function part(heading, ...content) {
  return element("div", {}, element("h3", {}, heading), content);
}

/** The features that weigh most, for the label or against it. */
function evidenceBars({ evidence = [] }, label) {
  const strongest = withStemsInWords(evidence.filter(({ kind }) => kind !== "prior"))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
    .slice(0, MOST_EVIDENCE);
  const scale = Math.abs(strongest[0]?.weight) || 1;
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
function withStemsInWords(evidence) {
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
