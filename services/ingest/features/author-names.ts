import { cleanText } from "../../../shared/text/clean.js";

const SUFFIX = /^\s*(?:jr|sr|ii|iii|iv)\.?\s*$/i;

/** Turns "Last, First" and "Last, Jr., First" into "First Last Jr.". */
export function givenNameFirst(name: string): string {
  if (!name.includes(",")) return name;
  const [family = "", ...others] = cleanText(name).split(",");
  const suffixes = others.filter((part) => SUFFIX.test(part));
  const given = others.filter((part) => !SUFFIX.test(part));
  return [...given, family, ...suffixes].join(" ");
}
