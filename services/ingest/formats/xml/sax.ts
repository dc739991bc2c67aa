import { createRequire } from "node:module";
import type { SaxesParser } from "saxes";
import { decodeHtml } from "../../../../shared/text/clean.js";

/** HTML's names for characters, which hold XML's five and those of dblp's DTD. */
const NAMED_CHARACTERS = new Proxy<Record<string, string>>(
  {},
  { get: (_, name) => decodeHtml(`&${String(name)};`) },
);

/**
 * A parser that reads no DTD, so it fetches nothing and expands no declared entity. The library
 * is loaded on first use.
 */
export function xmlParser(): SaxesParser<{ position: false; xmlns: false }> {
  const saxes = createRequire(import.meta.url)("saxes") as typeof import("saxes");
  const parser = new saxes.SaxesParser({ position: false, xmlns: false } as const);
  parser.ENTITIES = NAMED_CHARACTERS;
  return parser;
}

/** A name without its namespace's prefix. */
export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
