import { button, byId, element, latestOnly } from "../parts/dom.js";
import { candidatesOf, choice, nameOf, titleText } from "../parts/format.js";
import { get } from "../server/api.js";
import type { StreamReview } from "../server/shapes.js";
import { onStatus } from "../server/status.js";
import { askAndTeach, teach } from "./teach.js";

const ROWS = 4;
const MESSAGE = "review-message";
const list = byId("review-papers");
const canHover = matchMedia("(hover: hover)");
const begin = latestOnly();
let isStale = true;

/** A choice must not change under the pointer or the keyboard's focus, or while it is made. */
function isInUse(): boolean {
  const isPointedAt = canHover.matches && list.matches(":hover");
  return isPointedAt || list.matches(":has(:focus-visible, [aria-busy=true])");
}

async function refresh(): Promise<void> {
  const isLatest = begin();
  const review = await get<StreamReview>("v1/review", { limit: 2 * ROWS }).catch(() => undefined);
  if (!review || !isLatest()) return;
  isStale = isInUse();
  if (!isStale) list.replaceChildren();
  const kept = new Set(Array.from(list.children, (item) => item.getAttribute("data-id")));
  const others = review.papers.filter(({ paper }) => !kept.has(paper.id!));
  list.append(...others.slice(0, ROWS - kept.size).map(row));
}

function row({ paper, event }: StreamReview["papers"][number]): HTMLElement {
  const choices = candidatesOf(event).map((guess) =>
    choice(guess, () => correct(item, () => teach(paper, [guess.label], MESSAGE))),
  );
  const other = () => correct(item, () => askAndTeach(paper, event, MESSAGE));
  const item: HTMLElement = element(
    "li",
    { "data-id": paper.id },
    titleText(nameOf(paper)),
    element(
      "div",
      { class: "choices", role: "group", "aria-label": nameOf(paper) },
      choices,
      button("chip none", other, "Other…"),
    ),
  );
  return item;
}

async function correct(item: HTMLElement, lesson: () => Promise<boolean>): Promise<void> {
  if (item.ariaBusy === "true") return;
  item.ariaBusy = "true";
  const isStored = await lesson();
  item.ariaBusy = "false";
  if (!isStored) return;
  if (item.contains(document.activeElement)) {
    const next = item.nextElementSibling ?? item.previousElementSibling;
    (next?.querySelector("button") ?? byId("review-heading")).focus();
  }
  item.remove();
  await refresh();
}

onStatus((_status, changed) => {
  if (changed.model || changed.stream || (isStale && !isInUse())) refresh();
});
