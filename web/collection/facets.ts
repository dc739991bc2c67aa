import { OTHER } from "../../services/clusterer/strays.js";
import { messageOf } from "../../shared/errors.js";
import { foldLabel } from "../../shared/paper.js";
import { button, byId, element, fill, latestOnly, onClick, setText } from "../parts/dom.js";
import { counted, formatCount, hueOf, leafOf } from "../parts/format.js";
import { pickLabels } from "../parts/picker.js";
import { get, post } from "../server/api.js";
import type { CollectionTopics, Overview } from "../server/shapes.js";
import { act, correct, tell } from "./corrections.js";
import { onOverview } from "./overview.js";
import { onQuery, query, setQuery } from "./query.js";

const MOST_TOPICS = 200;

const topicSearch = byId<HTMLInputElement>("facet-topic-search");
const begin = latestOnly();
let labels: Overview["labels"] = [];
let topics: CollectionTopics["topics"] = [];

function facet(kind: "label" | "topic", value: string, name: string, papers: number) {
  const isOn = foldLabel(query[kind] ?? "") === foldLabel(value);
  const attributes = {
    type: "button",
    title: kind === "label" ? value : name,
    "data-value": value,
    "aria-pressed": String(isOn),
    "--hue": kind === "label" ? hueOf(value) : undefined,
    click: () => setQuery({ [kind]: isOn ? undefined : value }),
  };
  const count = element("span", { class: "number" }, formatCount(papers));
  return element("li", {}, element("button", attributes, element("bdi", {}, name), count));
}

/** Keeps the keyboard's place. */
function refill(id: string, items: HTMLElement[]): void {
  const focused = byId(id).querySelector<HTMLElement>(":focus")?.dataset.value;
  fill(id, items);
  const buttons = [...byId(id).querySelectorAll("button")];
  buttons.find(({ dataset }) => dataset.value === focused)?.focus({ preventScroll: true });
}

function drawLabels(): void {
  const items = labels.map(({ label, papers }) => facet("label", label, leafOf(label), papers));
  refill("facet-labels", items);
}

function drawTopics(): void {
  const wanted = topicSearch.value.trim().toLowerCase();
  const items = topics
    .filter(({ name, words }) => [name, ...words].join(" ").toLowerCase().includes(wanted))
    .filter(({ topic }, i) => i < MOST_TOPICS || topic === OTHER)
    .map(({ topic, name, size }) => facet("topic", topic, name || "No telling words", size));
  refill("facet-topics", items);
}

function drawFilters(): void {
  const { label } = query;
  const topic = topics.find((each) => each.topic === query.topic);
  const line = (kind: "label" | "topic", name: string, action: HTMLElement | false) =>
    element(
      "li",
      {},
      element("span", {}, kind === "label" ? "Label " : "Topic ", element("strong", {}, name)),
      action,
      button("plain", () => setQuery({ [kind]: undefined }), "Show all"),
    );
  fill(
    "filters",
    label &&
      line(
        "label",
        label,
        button("", () => rename(label), "Rename or merge…"),
      ),
    topic &&
      line(
        "topic",
        topic.name,
        topic.topic !== OTHER && button("", () => makeLabel(topic), "Make it a label…"),
      ),
  );
}

async function makeLabel({ topic, name }: CollectionTopics["topics"][number]): Promise<void> {
  const phrase = name.split(/ · |, /)[0]!;
  const labels = await pickLabels({
    heading: "Make this topic a label",
    about: "Its papers get the label, except those that have yours already.",
    labels: [phrase.charAt(0).toUpperCase() + phrase.slice(1)],
    isSingle: true,
    isNew: true,
  });
  if (labels) await correct({ where: { topic, source: "open" }, labels });
}

async function rename(from: string): Promise<void> {
  const about =
    "Undo does not reach back past this. The name of another label merges the two for good.";
  const [to] =
    (await pickLabels({ heading: `Rename ${from}`, about, isSingle: true, isNew: true })) ?? [];
  if (!to || !(await act(() => post("v1/model/rename", { from, to })))) return;
  tell(`${from} is now ${to}.`);
  setQuery({ label: to });
}

async function findTopics(): Promise<void> {
  const isLatest = begin();
  topics = [];
  drawTopics();
  setText("facet-topics-note", "Finding topics…");
  try {
    const found = await get<CollectionTopics>("v1/collection/topics");
    if (!isLatest()) return;
    topics = found.topics;
    setText("facet-topics-note", "No topic has these words.");
    drawTopics();
  } catch (error) {
    setText("facet-topics-note", messageOf(error));
  }
}

onOverview((overview, changed) => {
  labels = overview.labels;
  setText("find-label", `Find among ${counted(overview.labelCount, "label")}…`);
  drawLabels();
  if (changed.files && overview.papers > 0) findTopics();
});

onQuery(() => {
  drawLabels();
  drawTopics();
  drawFilters();
});

topicSearch.addEventListener("input", drawTopics);
onClick("find-label", async () => {
  const [label] = (await pickLabels({ heading: "Show a label's papers", isSingle: true })) ?? [];
  if (label) setQuery({ label });
});

// On a phone the lists would push the table out of sight.
for (const list of document.querySelectorAll<HTMLDetailsElement>("#facets details")) {
  list.open = matchMedia("(min-width: 56rem)").matches;
}
