import { messageOf } from "../../shared/errors.js";
import { byId, element, fill, onClick, setText } from "../parts/dom.js";
import { counted, formatCount, titleText } from "../parts/format.js";
import { get } from "../server/api.js";
import type { StreamTopics, TopicPapers } from "../server/shapes.js";
import { onStatus } from "../server/status.js";

type Topic = StreamTopics["topics"][number];

const FIRST_ROWS = 8;
const MORE_ROWS = 24;
const LISTED_PAPERS = 100;
/** Topics also change without any event, when a rebuild ends. */
const REFRESH_MS = 5000;

const filter = byId<HTMLInputElement>("topic-filter");
let report: StreamTopics = { papers: 0, topicCount: 0, topics: [], emerging: [] };
let rows = FIRST_ROWS;
let askedAt = Number.NEGATIVE_INFINITY;

async function refresh(): Promise<void> {
  // Someone is reading one.
  if (byId("topic-list").querySelector("[open]")) return;
  askedAt = performance.now();
  const next = await get<StreamTopics>("v1/topics", { limit: 1000, other: true }).catch(
    () => report,
  );
  if (JSON.stringify(next) === JSON.stringify(report)) return;
  report = next;
  draw();
}

function draw(): void {
  const wanted = filter.value.trim().toLowerCase();
  const matches = report.topics.filter(({ name, words, title }) =>
    [name, ...words, title].join(" ").toLowerCase().includes(wanted),
  );
  fill("topic-list", matches.slice(0, rows).map(row));
  byId("topics-more").hidden = matches.length <= rows;
  setText("topic-count", report.topicCount > 0 ? counted(report.topicCount, "topic") : "");
  const none = "Titles sent to the pipeline are grouped into topics here.";
  setText("no-topics", report.topics.length > 0 ? "No topic has these words." : none);
}

function row(topic: Topic): HTMLElement {
  const { name, size, title } = topic;
  const isEmerging = report.emerging.some((each) => each.topic === topic.topic);
  const papers = element("ol", { class: "papers" });
  const toggle = async () => details.open && papers.replaceChildren(...(await papersOf(topic)));
  const details: HTMLDetailsElement = element(
    "details",
    { toggle },
    element(
      "summary",
      {},
      element(
        "span",
        { class: "line" },
        element("bdi", { class: "words" }, name || "No telling words"),
        isEmerging && element("span", { class: "right" }, "rising"),
        element("span", { class: "number", title: counted(size, "paper") }, formatCount(size)),
      ),
      title && titleText(title),
    ),
    papers,
  );
  return element("li", { class: "topic" }, details);
}

async function papersOf({ topic, size }: Topic): Promise<HTMLElement[]> {
  const note = (text: string) => element("li", { class: "quiet" }, text);
  try {
    const { papers } = await get<TopicPapers>(`v1/topics/${topic}`, { limit: LISTED_PAPERS });
    const items = papers.map(({ title }) => element("li", {}, titleText(title)));
    const rest = size - LISTED_PAPERS;
    return rest > 0 ? [...items, note(`and ${formatCount(rest)} more`)] : items;
  } catch (error) {
    return [note(messageOf(error))];
  }
}

filter.addEventListener("input", draw);
onClick("topics-more", () => {
  rows += MORE_ROWS;
  draw();
});
onStatus((_status, changed) => {
  if (changed.stream || performance.now() - askedAt > REFRESH_MS) refresh();
});
draw();
