import { isRight } from "../../services/classifier/running-accuracy.js";
import { byId, element, fill, onClick, setText } from "../parts/dom.js";
import { paperLine, titleText } from "../parts/format.js";
import { followEvents } from "../server/events.js";
import type { StreamEvent } from "../server/shapes.js";
import { drawTrend } from "./figures.js";

type Shown = Exclude<StreamEvent, { type: "gap" }>;

const ROWS = 13;
const REDRAW_MS = 200;
const KEPT_MARKS = 2000;

let latest: Shown[] = [];
/** Whether each paper that came with a label was got right. */
let marks: boolean[] = [];
let isPaused = false;
let isDrawDue = false;

function onEvents(events: StreamEvent[]): void {
  const known = events.filter((event) => event.type === "label" || event.type === "retraction");
  const judged = known.flatMap((event) =>
    event.type === "label" && !event.learned ? (isRight(event) ?? []) : [],
  );
  latest = latest.concat(known).slice(-ROWS);
  marks = marks.concat(judged).slice(-KEPT_MARKS);
  if (!isDrawDue) setTimeout(draw, REDRAW_MS);
  isDrawDue = true;
}

function draw(): void {
  isDrawDue = false;
  drawTrend(marks);
  if (!isPaused) fill("events", latest.map(row).reverse());
}

function row(event: Shown): HTMLElement {
  if (event.type === "label") {
    return paperLine(
      event.title ?? event.id,
      event.learned ? { ...event, given: undefined } : event,
    );
  }
  const chip = element("span", { class: "chip none" }, "retracted");
  return element("li", { class: "line" }, titleText(event.id), chip);
}

function onConnection(isLive: boolean): void {
  setText("connection", isLive ? "Live" : "Reconnecting");
  byId("connection").classList.toggle("live", isLive);
}

onClick("pause", () => {
  isPaused = !isPaused;
  setText("pause", isPaused ? "Resume" : "Pause");
  draw();
});

followEvents({ recent: 1000, onEvents, onConnection });
