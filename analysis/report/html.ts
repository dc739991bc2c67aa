import { escapeUTF8 } from "entities/escape";

/** Text that is already markup. Only `html` makes it, so users' text can never be taken for it. */
export interface Markup {
  readonly markup: string;
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Controls, and the characters that reorder a line. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** A template that escapes whatever is put into it, in text and in quoted attributes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return { markup: parts.reduce((sum, part, i) => sum + render(values[i - 1]) + part) };
}

function render(content: Content): string {
  if (content === false || content === undefined) return "";
  if (typeof content === "number") return String(Math.round(content * 100) / 100);
  if (typeof content === "string") return escapeUTF8(content.replace(UNPRINTABLE, "\ufffd"));
  return "markup" in content ? content.markup : content.map(render).join("");
}

export function count(value: number): string {
  return value.toLocaleString("en");
}

export function score(value: number): string {
  return value.toFixed(3);
}

export function percent(share: number, digits = 0): string {
  return `${(share * 100).toFixed(digits)}%`;
}

/** Never rounds a few papers to none, or nearly all to all. */
export function roughShare(share: number): string {
  if (share > 0 && share < 0.005) return "<1%";
  return share >= 0.995 && share < 1 ? ">99%" : percent(share);
}

/** A method's name behind a dot of its colour. */
export function methodName(method: string): Markup {
  return html`<span class="method ${method}">${method}</span>`;
}

export function section(id: string, heading: string, lead: Content, body: Content): Markup {
  return html`<section id="${id}"><h2>${heading}</h2><p class="lead">${lead}</p>${body}</section>\n`;
}

export interface Row {
  heading: Content;
  /** Each a whole `td`. */
  cells: Markup[];
}

export function table(headings: Content[], rows: Row[]): Markup {
  const head = headings.map((heading) => html`<th scope="col">${heading}</th>`);
  const body = rows.map(
    ({ heading, cells }) => html`<tr><th scope="row"><bdi>${heading}</bdi></th>${cells}</tr>\n`,
  );
  return html`<div class="scroll" tabindex="0"><table><thead><tr>${head}</tr></thead>
<tbody>${body}</tbody></table></div>`;
}

export function cell(content: Content, isBest = false): Markup {
  return isBest ? html`<td class="best">${content}</td>` : html`<td>${content}</td>`;
}

/** A score from 0 to 1 over a bar of that length, in a method's colour. */
export function barCell(value: number, method: string, isBest = false): Markup {
  return html`<td class="bar ${method}${isBest && " best"}" style="--share:${percent(value)}">${score(value)}</td>`;
}
