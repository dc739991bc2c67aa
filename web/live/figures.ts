import { byId, fill, setText } from "../parts/dom.js";
import { bar, counted, formatCount, percent } from "../parts/format.js";
import type { Status } from "../server/shapes.js";
import { onStatus } from "../server/status.js";

const SERVER_WINDOW = 1000;
const MOST_SHARES = 8;
const TREND = { points: 60, width: 100, height: 32 };

/** The accuracy over a moving quarter of the marks, from 0 at the foot to 1 at the top. */
export function drawTrend(marks: readonly boolean[]): void {
  if (marks.length < 2) return;
  const { points, width, height } = TREND;
  const span = Math.max(10, Math.floor(marks.length / 4));
  const line = Array.from({ length: points + 1 }, (_, point) => {
    const end = 1 + Math.round((point / points) * (marks.length - 1));
    const part = marks.slice(Math.max(0, end - span), end);
    const accuracy = part.filter(Boolean).length / part.length;
    return `${(point / points) * width},${(1 - accuracy) * height}`;
  }).join(" ");
  byId("trend-line").setAttribute("points", line);
  byId("trend-area").setAttribute("points", `0,${height} ${line} ${width},${height}`);
}

function showAccuracy({ judged, recentAccuracy }: Status["stream"]): void {
  setText("accuracy", recentAccuracy === null ? "–" : percent(recentAccuracy));
  const papers = counted(Math.min(judged, SERVER_WINDOW), "labelled paper");
  const none = "Papers that come with a label are scored here before they are learned.";
  setText("accuracy-note", judged > 0 ? `Last ${papers}, scored before learning` : none);
}

/** Of the stream, or until that has begun, of the learned papers. */
function showShares({ stream, labels, labelCount, papers }: Status): void {
  const recent = Object.entries(stream.recentLabels);
  const isLive = recent.length > 0;
  const counts = (isLive ? recent : Object.entries(labels)).sort((a, b) => b[1] - a[1]);
  const total = isLive ? recent.reduce((sum, [, count]) => sum + count, 0) : papers;
  const shown = counts.slice(0, MOST_SHARES).filter(([, count]) => count > 0);
  const bars = shown.map(([label, count]) =>
    bar({ name: label, label, length: count / shown[0]![1], value: percent(count / total) }),
  );
  const others = (isLive ? recent.length : labelCount) - shown.length;
  setText("shares-heading", isLive || total === 0 ? "Label shares" : "Learned labels");
  fill("shares", bars);
  setText("shares-rest", total > 0 && others > 0 ? `and ${formatCount(others)} more` : "");
}

onStatus((status, changed) => {
  if (!changed.model && !changed.stream) return;
  showAccuracy(status.stream);
  showShares(status);
  setText("stream-count", counted(status.stream.events, "event"));
});
