import { option, PapersortError } from "../../../shared/errors.js";

const UNSTATED = new Set(["und", "unknown", "unspecified", "none", "n/a", "na", "null"]);
const CACHE_SIZE = 1000;
const codes = new Map<string, string>();
let codesByName: Map<string, string> | undefined;

/** Every language with a two-letter code, under its English name and its own. */
function namedLanguages(): Map<string, string> {
  const names = new Map([
    ["american", "en"],
    ["british", "en"],
  ]);
  const english = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  for (const code of letters.flatMap((first) => letters.map((second) => first + second))) {
    const name = english.of(code);
    if (!name) continue;
    const ownName = new Intl.DisplayNames([code, "en"], { type: "language" }).of(code) ?? name;
    for (const each of [name, ownName]) names.set(each.toLowerCase(), canonical(code));
  }
  return names;
}

const canonical = (code: string) => new Intl.Locale(code).language;

/** `en` for "en", "en-GB", "eng" and "English". A mix such as OAG's `en@@@ja` stays as it is. */
function codeOf(language: string): string {
  let code = codes.get(language);
  if (code === undefined) {
    const folded = language.trim().toLowerCase();
    const tag = /^([a-z]{2,3})(?:[-_]\w+)*$/.exec(folded)?.[1];
    if (UNSTATED.has(folded)) code = "";
    else if (tag) code = canonical(tag);
    else {
      codesByName ??= namedLanguages();
      code = codesByName.get(folded) ?? folded;
    }
    if (codes.size < CACHE_SIZE && language.length < 100) codes.set(language, code);
  }
  return code;
}

export function checkLanguages(wanted: string | undefined): void {
  if (wanted?.split(",").every((each) => /^[a-z]{2,3}$/.test(codeOf(each))) === false) {
    throw new PapersortError(
      "usage",
      `"${wanted}" names no language; give ${option("lang")} codes such as en or en,de.`,
    );
  }
}

/** Whether a paper's language is one of those wanted, or unstated. */
export function isWantedLanguage(language: string | undefined, wanted: string): boolean {
  const code = language ? codeOf(language) : "";
  return code === "" || wanted.split(",").some((each) => codeOf(each) === code);
}
