import { MAX_XML_DEPTH, MAX_XML_ELEMENTS } from "../../input/limits.js";
import { localName, xmlParser } from "./sax.js";

export interface Element {
  /** Without its namespace's prefix. */
  name: string;
  attributes: Record<string, string>;
  children: (Element | string)[];
}

export class XmlFault extends Error {}

/** Exports hold bare ampersands and control characters, which XML forbids and which harm nothing. */
const CDATA_OR_BARE_AMPERSAND = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|&(?!#?\w+;)/g;
const HARMLESS = /disallowed character\.|malformed character entity|"\]\]>" is disallowed/;

/** The tree of one record. */
export function parseElement(text: string): Element {
  const top: Element = { name: "", attributes: {}, children: [] };
  const open = [top];
  const addText = (piece: string) => open.at(-1)!.children.push(piece);
  let count = 0;
  const parser = xmlParser();
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => open.pop());
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name: localName(name), attributes, children: [] };
    open.at(-1)!.children.push(element);
    if (++count > MAX_XML_ELEMENTS) {
      throw new XmlFault(`the record has more than the limit of ${MAX_XML_ELEMENTS} elements`);
    }
    if (open.push(element) <= MAX_XML_DEPTH) return;
    throw new XmlFault(`the XML is nested deeper than the limit of ${MAX_XML_DEPTH} levels`);
  });
  parser.on("error", ({ message }) => {
    if (HARMLESS.test(message)) return;
    const detail = message.slice(0, 80).replace(/\.$/, "");
    throw new XmlFault(`not well-formed XML (${detail}); the record may be cut short`);
  });
  parser.write(text.replace(CDATA_OR_BARE_AMPERSAND, (it) => (it === "&" ? "&amp;" : it))).close();
  return top.children.find((child) => typeof child !== "string")!;
}

/** The elements at a path of names below an element, such as `Journal/Title`. `*` is any name. */
export function elementsAt(root: Element, path: string): Element[] {
  let found = [root];
  for (const name of path.split("/")) {
    found = found
      .flatMap(({ children }) => children)
      .filter((child) => typeof child !== "string")
      .filter((child) => name === "*" || child.name === name);
  }
  return found;
}

/** All the text within an element, on one line. */
export function textIn(element: Element): string {
  const gather = (node: Element | string): string =>
    typeof node === "string" ? node : node.children.map(gather).join("");
  return gather(element).replace(/\s+/g, " ").trim();
}

/** The texts at the first of these paths that has any. */
export function textsAt(root: Element, ...paths: string[]): string[] {
  for (const path of paths) {
    const texts = elementsAt(root, path).map(textIn).filter(Boolean);
    if (texts.length > 0) return texts;
  }
  return [];
}

export function textAt(root: Element, ...paths: string[]): string | undefined {
  return textsAt(root, ...paths)[0];
}

/** The texts of the elements with a name, or at a path, at the least depth that has any. */
export function findTexts(root: Element, path: string): string[] {
  if (Object.hasOwn(root.attributes, path)) return [root.attributes[path]!];
  return textsAt(root, ...[0, 1, 2, 3, 4, 5].map((depth) => "*/".repeat(depth) + path));
}
