import { get } from "./api.js";
import { byId, element, latestOnly, onSubmit } from "./dom.js";
import { candidatesOf, hueOf, nameOf, percent, titleText } from "./format.js";
import { onStatus } from "./status.js";
import { teach } from "./teach.js";

const ROWS = 4;
const list = byId("review-papers");
const canHover = matchMedia("(hover: hover)");
const begin = latestOnly();
let isStale = true;

/** A choice must not change under the pointer or the keyboard's focus. */
function isInUse() {
  return list.matches(":has(:focus-visible)") || (canHover.matches && list.matches(":hover"));
}

async function refresh() {
  const isLatest = begin();
  const review = await get(`v1/review?limit=${2 * ROWS}`).catch(() => undefined);
  if (!review || !isLatest()) return;
  isStale = isInUse();
  if (!isStale) list.replaceChildren();
  const kept = new Set(Array.from(list.children, (item) => item.dataset.id));
  const others = review.papers.filter(({ paper }) => !kept.has(paper.id));
  list.append(...others.slice(0, ROWS - kept.size).map(row));
}

function row({ paper, event }) {
  const choices = candidatesOf(event).map(({ label, confidence }) => {
    const click = () => correct(item, paper, label);
    const attributes = { type: "button", class: "chip", "--hue": hueOf(label), click };
    return element("button", attributes, element("bdi", {}, label), ` ${percent(confidence)}`);
  });
  const other = element("input", {
    name: "label",
    list: "known-labels",
    placeholder: "Other…",
    enterkeyhint: "send",
    "aria-label": "Another label",
  });
  const form = element("form", { autocomplete: "off" }, other);
  onSubmit(form, ({ label }) => label && correct(item, paper, label));
  const item = element(
    "li",
    { "data-id": paper.id },
    titleText(nameOf(paper)),
    element("div", { class: "choices", role: "group", "aria-label": nameOf(paper) }, choices, form),
  );
  return item;
}

async function correct(item, paper, label) {
  if (item.ariaBusy === "true") return;
  item.ariaBusy = "true";
  const isStored = await teach(paper, label, "review-message");
  item.ariaBusy = "false";
  if (!isStored) return;
  if (item.contains(document.activeElement)) {
    const next = item.nextElementSibling ?? item.previousElementSibling;
    (next?.querySelector("button, input") ?? byId("review-heading")).focus();
  }
  item.remove();
  await refresh();
}

onStatus((_status, changed) => {
  if (changed.model || changed.stream || (isStale && !isInUse())) refresh();
});
