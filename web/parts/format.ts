import { isRight } from "../../services/classifier/running-accuracy.js";
import type { Alternative, LabelEvent } from "../../shared/events.js";
import { PATH_SEPARATOR } from "../../shared/label-path.js";
import { foldLabel, type Paper } from "../../shared/paper.js";
import { button, type Child, element } from "./dom.js";

export { counted, formatCount } from "../../shared/text/counted.js";

const GOLDEN_ANGLE = 137.508;
const MOST_CHIPS = 3;
const hues = new Map<string, number>();

export const percent = (share: number) => `${Math.round(share * 100)}%`;

/** Each new label takes a hue far from those before it. A path has that of its top level. */
export function hueOf(label: string): number {
  const key = foldLabel(label.split(PATH_SEPARATOR)[0]!);
  if (!hues.has(key)) hues.set(key, (255 + hues.size * GOLDEN_ANGLE) % 360);
  return hues.get(key)!;
}

/** Where room is short, the end of a path says most. */
export function leafOf(label: string): string {
  return label.split(PATH_SEPARATOR).at(-1)!;
}

/** An event's labels with their confidences, best first. */
export function candidatesOf({ label, confidence, alternatives }: LabelEvent): Alternative[] {
  return label === null ? alternatives : [{ label, confidence }, ...alternatives];
}

/** The labels that an event assigns. */
export function assigned({ label, labels }: LabelEvent): string[] {
  return labels?.map((each) => each.label) ?? (label === null ? [] : [label]);
}

export function nameOf(paper: Paper): string {
  return (paper.title ?? paper.abstract ?? paper.venue ?? paper.id ?? "").slice(0, 600);
}

export function bylineOf({ authors = [], venue, year }: Paper): string {
  const names = authors.slice(0, 3).join("; ") + (authors.length > 3 ? " et al." : "");
  return [names, venue, year].filter(Boolean).join(" · ");
}

export function titleText(text: string): HTMLElement {
  return element("span", { class: "title", dir: "auto" }, text);
}

export function chips(labels: readonly string[]): HTMLElement[] {
  const grey = (text: string, title?: string) =>
    element("span", { class: "chip none", title }, text);
  if (labels.length === 0) return [grey("no label")];
  const rest = labels.slice(MOST_CHIPS);
  const shown = labels
    .slice(0, MOST_CHIPS)
    .map((label) =>
      element("bdi", { class: "chip", title: label, "--hue": hueOf(label) }, leafOf(label)),
    );
  return rest.length > 0 ? [...shown, grey(`+${rest.length}`, rest.join("; "))] : shown;
}

/** A guess to press. */
export function choice({ label, confidence }: Alternative, click: () => unknown, key?: Child) {
  const name = element("bdi", {}, leafOf(label));
  const made = button("chip", click, key, name, element("small", {}, percent(confidence)));
  made.title = label;
  made.style.setProperty("--hue", String(hueOf(label)));
  return made;
}

/** A title, its labels and confidence, and how that compares with the label that it came with. */
export function paperLine(title: string, event: LabelEvent): HTMLElement {
  return element(
    "li",
    { class: "line" },
    titleText(title),
    element("span", { class: "chips" }, chips(assigned(event))),
    element("span", { class: "number" }, event.label !== null && percent(event.confidence)),
    mark(event),
  );
}

function mark(event: LabelEvent): HTMLElement {
  const right = isRight(event);
  if (right === undefined) return element("span", { class: "mark" });
  const [kind, sign] = right ? ["right", "✓"] : ["wrong", "✗"];
  const title = `${kind}: it came labelled ${event.givenLabels?.join("; ") ?? event.given}`;
  return element("span", { class: `mark ${kind}`, role: "img", title, "aria-label": title }, sign);
}

export interface Bar {
  name: string;
  note?: string;
  /** Without one it is grey. */
  label?: string;
  /** From 0 to 1. */
  length: number;
  value: string;
}

/** One row of a `.bars` list. */
export function bar({ name, note, label, length, value }: Bar): HTMLElement {
  return element(
    "li",
    label === undefined ? { class: "neutral" } : { "--hue": hueOf(label) },
    element(
      "span",
      { class: "name", title: name },
      element("bdi", {}, leafOf(name)),
      note && element("small", {}, note),
    ),
    element("span", { class: "bar", "--length": length }),
    element("span", { class: "number" }, value),
  );
}
