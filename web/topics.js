import { get } from "./api.js";
import { byId, element, setText } from "./dom.js";
import { counted, number, titleText } from "./format.js";
import { onStatus } from "./status.js";

const FIRST_ROWS = 8;
const MORE_ROWS = 24;
const WORDS = 3;
/** Topics also change without any event, when a rebuild ends. */
const REFRESH_MS = 5000;

const filter = byId("topic-filter");
let report = { topicCount: 0, topics: [], emerging: [] };
let rows = FIRST_ROWS;
let askedAt = Number.NEGATIVE_INFINITY;

async function refresh() {
  askedAt = performance.now();
  const next = await get("v1/topics?limit=1000").catch(() => report);
  if (JSON.stringify(next) === JSON.stringify(report)) return;
  report = next;
  draw();
}

function draw() {
  const wanted = filter.value.trim().toLowerCase();
  const matches = report.topics.filter(({ words, title }) =>
    [...words, title ?? ""].join(" ").toLowerCase().includes(wanted),
  );
  byId("topic-list").replaceChildren(...matches.slice(0, rows).map(row));
  byId("topics-more").hidden = matches.length <= rows;
  setText("topic-count", report.topicCount > 0 ? counted(report.topicCount, "topic") : "");
  const none = "Titles sent to the pipeline are grouped into topics here.";
  setText("no-topics", report.topics.length > 0 ? "No topic has these words." : none);
}

function row({ topic, words, size, title }) {
  const isEmerging = report.emerging.some((each) => each.topic === topic);
  return element(
    "li",
    { class: "topic" },
    element(
      "div",
      { class: "line" },
      element("bdi", { class: "words" }, words.slice(0, WORDS).join(" · ") || "No telling words"),
      isEmerging && element("span", { class: "right" }, "rising"),
      element("span", { class: "number", title: counted(size, "paper") }, number(size)),
    ),
    title && titleText(title),
  );
}

filter.addEventListener("input", draw);
byId("topics-more").addEventListener("click", () => {
  rows += MORE_ROWS;
  draw();
});
onStatus((_status, changed) => {
  if (changed.stream || performance.now() - askedAt > REFRESH_MS) refresh();
});
draw();
