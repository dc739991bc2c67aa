import type { Alternative } from "../../shared/events.js";
import { foldLabel } from "../../shared/paper.js";
import { get } from "../server/api.js";
import type { LabelList } from "../server/shapes.js";
import { isMultiLabel } from "../server/status.js";
import { askIn, byId, element, fill, latestOnly, onSubmit, setText } from "./dom.js";
import { counted, hueOf, percent } from "./format.js";

export interface Question {
  heading: string;
  about?: string;
  /** Offered first, until something is typed. */
  guesses?: readonly Alternative[];
  /** What the field starts with. */
  labels?: readonly string[];
  /** One label, even where a paper may have several. */
  isSingle?: boolean;
  /** A new name is expected, so Enter takes what is typed and not its completion. */
  isNew?: boolean;
}

interface Option {
  label: string;
  note: string;
}

const MOST_OPTIONS = 7;
const dialog = byId<HTMLDialogElement>("picker");
const input = byId<HTMLInputElement>("picker-input");
const begin = latestOnly();

let guesses: readonly Alternative[] = [];
let takesSeveral = false;
let prefersTyped = false;
let options: Option[] = [];
/** The place of the option that Enter takes, or -1. */
let active = -1;
let lookup: Promise<void> = Promise.resolve();

/** Asks for labels, and completes their names. Undefined if the user backs out. */
export async function pickLabels(question: Question): Promise<string[] | undefined> {
  const { labels = [] } = question;
  guesses = question.guesses ?? [];
  takesSeveral = isMultiLabel() && !question.isSingle;
  prefersTyped = question.isNew === true;
  setText("picker-heading", question.heading);
  setText("picker-about", question.about ?? "");
  byId("picker-several").hidden = !takesSeveral;
  input.value = takesSeveral ? labels.map((label) => `${label}; `).join("") : (labels[0] ?? "");
  show([], -1);
  lookup = complete();
  const answer = askIn("picker");
  if (!takesSeveral) input.select();
  const chosen = await answer;
  return chosen ? JSON.parse(chosen) : undefined;
}

/** The finished labels, and last the one being typed. */
function parts(): string[] {
  return (takesSeveral ? input.value.split(";") : [input.value]).map((part) => part.trim());
}

async function complete(): Promise<void> {
  const isLatest = begin();
  const done = parts();
  const search = done.pop()!;
  const found = await get<LabelList>("v1/model/labels", { search, limit: MOST_OPTIONS }).then(
    ({ labels }) => labels,
    () => [],
  );
  if (!isLatest()) return;
  const likely = search ? [] : guesses;
  const all = [
    ...likely.map(({ label, confidence }) => ({ label, note: percent(confidence) })),
    ...found.map(({ label, papers }) => ({ label, note: counted(papers, "paper") })),
    ...(search ? [{ label: search, note: "new label" }] : []),
  ];
  const seen = new Set(done.map(foldLabel));
  const fresh = all.filter(
    ({ label }) => !seen.has(foldLabel(label)) && seen.add(foldLabel(label)),
  );
  const typed = fresh.findIndex(({ label }) => foldLabel(label) === foldLabel(search));
  if (prefersTyped) show(fresh, typed);
  else show(fresh, search || (likely.length > 0 && done.length === 0) ? 0 : -1);
}

function show(next: Option[], place: number): void {
  options = next;
  active = place;
  const items = options.map(({ label, note }, i) =>
    element(
      "div",
      {
        id: `option-${i}`,
        role: "option",
        "aria-selected": String(i === active),
        "--hue": note === "new label" ? undefined : hueOf(label),
        click: () => (takesSeveral ? take(i) : finish(i)),
      },
      element("bdi", {}, label),
      element("small", {}, note),
    ),
  );
  fill("picker-options", items);
  input.setAttribute("aria-activedescendant", items[active]?.id ?? "");
  items[active]?.scrollIntoView({ block: "nearest" });
}

function labelsWith(place: number): string[] {
  const done = parts();
  const typed = done.pop()!;
  return [...done, options[place]?.label ?? typed].filter(Boolean);
}

/** Completes one label of several, and makes room for the next. */
function take(place: number): void {
  input.value = `${labelsWith(place).join("; ")}; `;
  input.focus();
  lookup = complete();
}

function finish(place: number): void {
  const labels = labelsWith(place);
  if (labels.length > 0) dialog.close(JSON.stringify(labels));
}

input.addEventListener("input", () => {
  lookup = complete();
});

input.addEventListener("keydown", async (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const completes = event.key === "Tab" && !event.shiftKey && takesSeveral && parts().at(-1);
  if (!step && !completes) return;
  event.preventDefault();
  if (step) return show(options, Math.max(0, Math.min(options.length - 1, active + step)));
  await lookup;
  take(active);
});

// A quick typist presses Enter before the names have arrived.
onSubmit(byId("picker-form"), () => lookup.then(() => finish(active)));
