import { element } from "./dom.js";

const GOLDEN_ANGLE = 137.508;
const hues = new Map();

export const number = (count) => count.toLocaleString("en");
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const percent = (share) => `${Math.round(share * 100)}%`;
export const foldLabel = (label) => label.trim().toLowerCase();

/** Each new label takes a hue far from those before it. */
export function hueOf(label) {
  const key = foldLabel(label);
  if (!hues.has(key)) hues.set(key, (255 + hues.size * GOLDEN_ANGLE) % 360);
  return hues.get(key);
}

/** An event's labels with their confidences, best first. */
export function candidatesOf({ label, confidence, alternatives }) {
  return label === null ? alternatives : [{ label, confidence }, ...alternatives];
}

export function isRight({ label, given }) {
  return label !== null && foldLabel(label) === foldLabel(given);
}

export function nameOf(paper) {
  return (paper.title ?? paper.abstract ?? paper.venue ?? paper.id).slice(0, 600);
}

export function titleText(text) {
  return element("span", { class: "title", dir: "auto" }, text);
}

/** A title, its label and confidence, and how that compares with the label that it came with. */
export function paperLine(tag, title, event) {
  const { label, confidence } = event;
  return element(
    tag,
    { class: "line" },
    titleText(title),
    label === null
      ? element("span", { class: "chip none", title: event.reason }, "no label")
      : element("bdi", { class: "chip", "--hue": hueOf(label) }, label),
    element("span", { class: "number" }, label !== null && percent(confidence)),
    mark(event),
  );
}

function mark(event) {
  if (event.given === undefined) return element("span", { class: "mark" });
  const [kind, sign] = isRight(event) ? ["right", "✓"] : ["wrong", "✗"];
  const title = `${kind}: it came labelled ${event.given}`;
  return element("span", { class: `mark ${kind}`, role: "img", title, "aria-label": title }, sign);
}

/** One row of a `.bars` list. `length` is from 0 to 1, and a row without a label is grey. */
export function bar({ name, note, label, length, value }) {
  return element(
    "li",
    label === undefined ? { class: "neutral" } : { "--hue": hueOf(label) },
    element(
      "span",
      { class: "name", title: name },
      element("bdi", {}, name),
      note && element("small", {}, note),
    ),
    element("span", { class: "bar", "--length": length }),
    element("span", { class: "number" }, value),
  );
}
