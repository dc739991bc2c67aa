import { leafOf } from "../../shared/label-path.js";
import { labelsShown } from "../../shared/text/labels-shown.js";
import type { Scores } from "../metrics.js";
import { count, html, type Markup, percent } from "./html.js";

const LONGEST_NAME = 24;
const GRID_WIDTH = 900;
const CELL_SIZES = { least: 10, most: 64, numbered: 34 };
/** Of a typical letter, in parts of the font size. */
const LETTER_WIDTH = 0.62;

/** Given labels down and predicted ones across. A cell's shade is its share of the row. */
export function heatMap({ labels, mistakes }: Scores): Markup {
  const places = [...labels.keys()]
    .sort((a, b) => labels[b]!.support - labels[a]!.support)
    .slice(0, labelsShown(labels.length))
    .sort((a, b) => a - b);
  const wrong = new Map(mistakes.map((it) => [`${it.given} ${it.predicted}`, it.papers]));
  const fitting = Math.floor(GRID_WIDTH / places.length);
  const size = Math.max(CELL_SIZES.least, Math.min(CELL_SIZES.most, fitting));
  const font = Math.min(13, size - 1);
  const names = places.map((place) => shorten(leafOf(labels[place]!.label)));
  const margin = 34 + Math.ceil(Math.max(...names.map(widthOf)) * font * LETTER_WIDTH);
  const side = size * places.length;
  const middle = (i: number) => margin + (i + 0.5) * size;

  const axes = names.map((name, i) => {
    const text = html`<title>${labels[places[i]!]!.label}</title>${name}`;
    return html`<text x="${margin - 6}" y="${middle(i)}" text-anchor="end">${text}</text>
<text transform="translate(${middle(i)} ${margin - 6}) rotate(-90)">${text}</text>\n`;
  });
  const cells = places.map((given, row) =>
    places.map((predicted, column) => {
      const { recall, support } = labels[given]!;
      const papers =
        given === predicted ? Math.round(recall * support) : wrong.get(`${given} ${predicted}`);
      if (!papers) return undefined;
      const share = papers / support;
      // The root makes small shares visible, and most confusions are small.
      const shade = 0.04 + 0.96 * Math.sqrt(share);
      const note = `${labels[given]!.label} as ${labels[predicted]!.label}: ${count(papers)} (${percent(share, 1)})`;
      const number =
        size >= CELL_SIZES.numbered &&
        html`<text class="number${shade > 0.72 && " light"}" x="${middle(column)}" y="${middle(row)}">${count(papers)}</text>`;
      return html`<rect class="${given === predicted ? "right" : "wrong"}" x="${margin + column * size}" y="${margin + row * size}" width="${size - 1}" height="${size - 1}" fill-opacity="${shade}"><title>${note}</title></rect>${number}`;
    }),
  );

  const whole = margin + side;
  const leftOut = labels.length - places.length;
  return html`<figure class="heat"><div class="scroll" tabindex="0">
<svg viewBox="0 0 ${whole} ${whole}" width="${whole}" style="min-width:${Math.round(whole * 0.62)}px" font-size="${font}" role="img" aria-label="Papers by given and predicted label">
<path class="ground" d="M${margin} ${margin}h${side - 1}v${side - 1}h${1 - side}z"/>
<text class="axis" x="${margin + side / 2}" y="9" text-anchor="middle">Predicted</text>
<text class="axis" transform="translate(9 ${margin + side / 2}) rotate(-90)" text-anchor="middle">Given</text>
${axes}${cells}</svg></div>
<figcaption><span class="key right">right</span><span class="key wrong">wrong</span>
Stronger colour is a larger share of the row. Point at a cell for its figures.
${leftOut > 0 && `The ${count(leftOut)} smallest labels are left out.`}</figcaption></figure>`;
}

function shorten(name: string): string {
  const letters = [...name];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
}

/** In typical letters. Capitals are wider, and East Asian characters wider still. */
function widthOf(name: string): number {
  const extra = (pattern: RegExp) => name.match(pattern)?.length ?? 0;
  return name.length + 0.2 * extra(/\p{Lu}/gu) + 0.7 * extra(/[\u2e80-\ud7ff]/g);
}
