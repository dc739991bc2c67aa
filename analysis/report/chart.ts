import { html, type Markup, methodName, percent } from "./html.js";

export interface Axis {
  title: string;
  from: number;
  to: number;
  ticks: number[];
  format(value: number): string;
}

export interface Point {
  x: number;
  y: number;
  /** A point with a note is drawn as a dot, which shows the note under the pointer. */
  note?: string;
  radius?: number;
}

export interface Chart {
  description: string;
  x: Axis;
  y: Axis;
  lines: { method: string; points: Point[] }[];
  diagonal?: boolean;
}

const WIDTH = 480;
const HEIGHT = 340;
const LEFT = 56;
const RIGHT = WIDTH - 22;
const TOP = 12;
const BOTTOM = HEIGHT - 46;
const MOST_INTERVALS = 6;

/** An axis of shares, from 0 to 1 or as much of that as `values` need. */
export function shareAxis(title: string, values = [0, 1]): Axis {
  const least = Math.min(0.99, ...values) * 100;
  const most = Math.max(least + 1, ...values.map((value) => value * 100));
  const intervals = (step: number) => Math.ceil(most / step) - Math.floor(least / step);
  const step = [1, 2, 5, 10].find((step) => intervals(step) <= MOST_INTERVALS) ?? 20;
  const first = Math.floor(least / step) * step;
  const ticks = Array.from({ length: intervals(step) + 1 }, (_, i) => (first + i * step) / 100);
  return { title, from: ticks[0]!, to: ticks.at(-1)!, ticks, format: (value) => percent(value) };
}

export function lineChart({ description, x, y, lines, diagonal }: Chart): Markup {
  const along = ({ from, to }: Axis, value: number) => (value - from) / (to - from || 1);
  const left = (value: number) => LEFT + along(x, value) * (RIGHT - LEFT);
  const top = (value: number) => BOTTOM - along(y, value) * (BOTTOM - TOP);

  const columns = x.ticks.map(
    (tick) => html`<path class="grid" d="M${left(tick)} ${TOP}V${BOTTOM}"/>
<text x="${left(tick)}" y="${BOTTOM + 18}" text-anchor="middle">${x.format(tick)}</text>`,
  );
  const rows = y.ticks.map(
    (tick) => html`<path class="grid" d="M${LEFT} ${top(tick)}H${RIGHT}"/>
<text x="${LEFT - 8}" y="${top(tick) + 4}" text-anchor="end">${y.format(tick)}</text>`,
  );
  // The first method is drawn last, so that it lies on top.
  const series = lines.toReversed().map(({ method, points }) => {
    const path = points.map((point) => html`${left(point.x)},${top(point.y)} `);
    const dots = points.map(
      ({ x, y, note, radius = 3 }) =>
        note &&
        html`<circle cx="${left(x)}" cy="${top(y)}" r="${radius}"><title>${method}: ${note}</title></circle>`,
    );
    return html`<g class="series ${method}"><polyline points="${path}"/>${dots}</g>\n`;
  });

  return html`<figure><svg class="chart" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${description}">
${columns}${rows}
${diagonal && html`<path class="ideal" d="M${LEFT} ${BOTTOM}L${RIGHT} ${TOP}"/>`}
<text class="axis" x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 6}" text-anchor="middle">${x.title}</text>
<text class="axis" transform="translate(12 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${y.title}</text>
${series}</svg>
<figcaption>${lines.map(({ method }) => methodName(method))}</figcaption></figure>`;
}
