import { byId, setText } from "./dom.js";
import { bar, counted, number, percent } from "./format.js";
import { onStatus } from "./status.js";

const SERVER_WINDOW = 1000;
const MOST_SHARES = 8;
const TREND = { points: 60, width: 100, height: 32 };

/** The accuracy over a moving quarter of the marks, from 0 at the foot to 1 at the top. */
export function drawTrend(marks) {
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

function showAccuracy({ judged, recentAccuracy }) {
  setText("accuracy", judged > 0 ? percent(recentAccuracy) : "–");
  const papers = counted(Math.min(judged, SERVER_WINDOW), "labelled paper");
  const none = "Papers that come with a label are scored here before they are learned.";
  setText("accuracy-note", judged > 0 ? `Last ${papers}, scored before learning` : none);
}

/** Of the stream, or until that has begun, of the learned papers. */
function showShares({ stream, labels }) {
  const isLive = Object.keys(stream.recentLabels).length > 0;
  const counts = Object.entries(isLive ? stream.recentLabels : labels).sort((a, b) => b[1] - a[1]);
  const sum = (entries) => entries.reduce((total, [, count]) => total + count, 0);
  const rest = counts.length > MOST_SHARES ? counts.slice(MOST_SHARES - 1) : [];
  const rows = counts
    .slice(0, counts.length - rest.length)
    .map(([label, count]) => ({ name: label, label, count }));
  if (rest.length > 0) rows.push({ name: `${number(rest.length)} others`, count: sum(rest) });

  const total = sum(counts);
  const largest = Math.max(...rows.map(({ count }) => count));
  const bars = rows.map((row) =>
    bar({ ...row, length: row.count / largest, value: percent(row.count / total) }),
  );
  setText("shares-heading", isLive || total === 0 ? "Label shares" : "Learned labels");
  byId("shares").replaceChildren(...bars);
}

onStatus((status, changed) => {
  if (!changed.model && !changed.stream) return;
  showAccuracy(status.stream);
  showShares(status);
  setText("stream-count", counted(status.stream.events, "event"));
});
