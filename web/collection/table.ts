import { byId, fill, latestOnly, onClick, onKeys, sayFailure, setText } from "../parts/dom.js";
import { counted, formatCount, nameOf } from "../parts/format.js";
import { pickLabels } from "../parts/picker.js";
import { get } from "../server/api.js";
import type { Listing } from "../server/shapes.js";
import { isMultiLabel } from "../server/status.js";
import { correct } from "./corrections.js";
import { onOverview } from "./overview.js";
import { onQuery, query, setQuery } from "./query.js";
import { PaperRow } from "./row.js";

const PAGE = 50;
const TYPING_PAUSE_MS = 150;

const body = byId("rows");
const search = byId<HTMLInputElement>("search");
const pageBox = byId<HTMLInputElement>("select-page");
const beginPage = latestOnly();
const beginLabels = latestOnly();

let rows: PaperRow[] = [];
let offset = 0;
let total = 0;
/** The place of the row that the keys work on. */
let cursor = 0;
/** Where a range that is selected with Shift begins. */
let anchor = 0;
/** Whether the selection is all papers that pass the filter, on every page. */
let isAll = false;
let typing: number | undefined;

const selected = () => rows.filter((row) => row.isSelected);
const report = (error: unknown) => sayFailure("toast", error);

async function showPage(start: number): Promise<void> {
  const isLatest = beginPage();
  const wanted = { ...query, offset: start, limit: PAGE };
  const page = await get<Listing>("v1/collection/papers", wanted).catch(report);
  if (!page || !isLatest()) return;
  if (page.papers.length === 0 && start > 0) return showPage(0);
  offset = start;
  total = page.total;
  rows = page.papers.map(
    (item, place) =>
      new PaperRow(item, {
        select: (asRange) => toggle(place, asRange),
        edit: () => edit([rows[place]!]),
      }),
  );
  fill(
    "rows",
    rows.map((row) => row.element),
  );
  const range = `${formatCount(offset + 1)}–${formatCount(offset + rows.length)}`;
  setText("range", total > 0 ? `${range} of ${formatCount(total)}` : "No paper matches.");
  byId("previous").ariaDisabled = String(offset === 0);
  byId("next").ariaDisabled = String(offset + PAGE >= total);
  setCursor(0);
  selectAll(false);
}

/** Rows keep their places while their labels follow the model, so nothing jumps away. */
async function followLabels(): Promise<void> {
  const isLatest = beginLabels();
  const shown = rows;
  if (shown.length === 0) return;
  const numbers = shown.map(({ item }) => item.number).join();
  const page = await get<Listing>("v1/collection/papers", { numbers }).catch(() => undefined);
  if (page && isLatest()) for (const [i, item] of page.papers.entries()) shown[i]!.show(item);
}

async function turnPage(step: number): Promise<void> {
  const start = offset + step * PAGE;
  if (start < 0 || start >= total) return;
  await showPage(start);
  rows[0]?.element.focus();
}

function setCursor(place: number): void {
  cursor = place;
  for (const [i, row] of rows.entries()) row.element.tabIndex = i === cursor ? 0 : -1;
}

function move(step: number): unknown {
  const next = rows[cursor + step];
  return next ? next.element.focus() : turnPage(step);
}

function extend(step: number): void {
  if (!rows[cursor + step]) return;
  for (const row of [rows[cursor]!, rows[cursor + step]!]) row.isSelected = true;
  move(step);
  showSelection();
}

function toggle(place: number, asRange: boolean): void {
  const isOn = !rows[place]!.isSelected;
  const [from, to] = asRange ? [Math.min(anchor, place), Math.max(anchor, place)] : [place, place];
  for (const row of rows.slice(from, to + 1)) row.isSelected = isOn;
  anchor = place;
  showSelection();
}

function selectAll(isOn: boolean): void {
  for (const row of rows) row.isSelected = isOn;
  showSelection();
}

function showSelection(all = false): void {
  const { length } = selected();
  isAll = all;
  pageBox.checked = length > 0 && length === rows.length;
  pageBox.indeterminate = length > 0 && length < rows.length;
  byId("bulk").hidden = length === 0;
  setText("bulk-count", `${formatCount(isAll ? total : length)} selected`);
  setText("bulk-all", `Select all ${formatCount(total)}`);
  byId("bulk-all").hidden = isAll || !pageBox.checked || total === length;
}

/** The selection, or else the row under the cursor. */
function targets(): PaperRow[] {
  return selected().length > 0 ? selected() : rows.slice(cursor, cursor + 1);
}

const meansAll = (chosen: PaperRow[]) => isAll && chosen.length === rows.length;

async function apply(chosen: PaperRow[], labels?: string[]): Promise<void> {
  const { order, ...where } = query;
  const scope = meansAll(chosen) ? { where } : { ids: chosen.map(({ item }) => item.paper.id) };
  if (chosen.some((row) => row.isSelected)) {
    selectAll(false);
    rows[cursor]?.element.focus({ preventScroll: true });
  } else if (rows[cursor + 1] && rows[cursor]!.element.matches(":focus-visible")) {
    move(1);
  }
  await correct({ ...scope, labels });
}

async function edit(chosen: PaperRow[]): Promise<void> {
  const only = chosen.length === 1 ? chosen[0]!.item : undefined;
  const labels = await pickLabels({
    heading: `Label ${counted(meansAll(chosen) ? total : chosen.length, "paper")}`,
    about: only && nameOf(only.paper),
    guesses: only?.guesses,
    labels: isMultiLabel() ? only?.labels : [],
  });
  if (labels) await apply(chosen, labels);
}

function takeGuess(place: number): void {
  const guess = rows[cursor]?.item.guesses[place];
  if (guess) apply([rows[cursor]!], [guess.label]);
}

const editTargets = () => edit(targets());
const accept = () => apply(targets());
const takeBack = () => apply(targets(), []);

body.addEventListener("focusin", ({ target }) => {
  setCursor(rows.findIndex((row) => row.element.contains(target as Node)));
});

onKeys(body, {
  ArrowDown: () => move(1),
  ArrowUp: () => move(-1),
  j: () => move(1),
  k: () => move(-1),
  "Shift+ArrowDown": () => extend(1),
  "Shift+ArrowUp": () => extend(-1),
  " ": () => toggle(cursor, false),
  "Ctrl+a": () => (pageBox.checked ? showSelection(true) : selectAll(true)),
  Escape: () => selectAll(false),
  Enter: editTargets,
  l: editTargets,
  a: accept,
  1: () => takeGuess(0),
  2: () => takeGuess(1),
  3: () => takeGuess(2),
  Delete: takeBack,
  Backspace: takeBack,
  i: () => rows[cursor]?.toggleDetails(),
});
onKeys(document.body, {
  "/": () => search.focus(),
  r: () => byId("question").focus(),
  t: () => rows[cursor]?.element.focus(),
});

pageBox.addEventListener("click", () => selectAll(pageBox.checked));
onClick("bulk-all", () => showSelection(true));
onClick("bulk-label", editTargets);
onClick("bulk-accept", accept);
onClick("bulk-back", takeBack);
onClick("previous", () => turnPage(-1));
onClick("next", () => turnPage(1));

search.addEventListener("input", () => {
  clearTimeout(typing);
  typing = window.setTimeout(() => setQuery({ search: search.value }), TYPING_PAUSE_MS);
});
search.addEventListener("keydown", ({ key }) => key === "ArrowDown" && rows[0]?.element.focus());
for (const name of ["source", "order"]) {
  const menu = byId<HTMLSelectElement>(name);
  menu.addEventListener("change", () => setQuery({ [name]: menu.value || undefined }));
}

onQuery(() => showPage(0));
onOverview((_overview, changed) => {
  if (changed.files) setQuery({ label: undefined, topic: undefined });
  else if (changed.labels) followLabels();
});
