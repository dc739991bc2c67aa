import { byId, element, setText } from "./dom.js";
import { followEvents } from "./events.js";
import { drawTrend } from "./figures.js";
import { isRight, paperLine, titleText } from "./format.js";

const ROWS = 13;
const REDRAW_MS = 200;
const KEPT_MARKS = 2000;

let latest = [];
/** Whether each paper that came with a label was got right. */
let marks = [];
let isPaused = false;
let isDrawDue = false;

function onEvents(events) {
  const known = events.filter(({ type }) => type === "label" || type === "retraction");
  const judged = known.filter(({ given }) => given !== undefined);
  latest = latest.concat(known).slice(-ROWS);
  marks = marks.concat(judged.map(isRight)).slice(-KEPT_MARKS);
  if (!isDrawDue) setTimeout(draw, REDRAW_MS);
  isDrawDue = true;
}

function draw() {
  isDrawDue = false;
  drawTrend(marks);
  if (!isPaused) byId("events").replaceChildren(...latest.map(row).reverse());
}

function row(event) {
  if (event.type === "label") {
    return element("li", {}, paperLine("div", event.title ?? event.id, event));
  }
  const chip = element("span", { class: "chip none" }, "retracted");
  return element("li", { class: "line" }, titleText(event.id), chip);
}

function onConnection(isLive) {
  setText("connection", isLive ? "Live" : "Reconnecting");
  byId("connection").classList.toggle("live", isLive);
}

byId("pause").addEventListener("click", () => {
  isPaused = !isPaused;
  setText("pause", isPaused ? "Resume" : "Pause");
  draw();
});

followEvents({ recent: 1000, onEvents, onConnection });
