import { cleanText } from "../../../shared/text/clean.js";
import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";
import { withoutAddedKeywords } from "./annotations.js";
import { type BibtexEntry, BibtexFault, parseEntry } from "./bibtex-syntax.js";
import type { Draft } from "./draft.js";
import { finish } from "./finish.js";
import { splitAuthors } from "./lists.js";
import { NAMINGS, namedValues, withLacks } from "./named.js";

const STYLE_COMMAND =
  /\\(?:emph|text(?:it|bf|sc|tt|rm|sf|sl|superscript|subscript)|math(?:rm|it|bf|cal|bb|sf)|mbox|url|em|it|bf|sc|tt|rm|relax)(?![a-zA-Z]) ?/g;
const SYMBOL_COMMAND =
  /\\text(?:[a-z]{2}dash|quote[a-z]+|backslash|less|greater|ellipsis)(?![a-zA-Z])/g;

/** The names of each field, best first. */
const FIELDS = {
  labels: ["labels"],
  title: ["title"],
  abstract: ["abstract"],
  authors: ["author"],
  venue: ["journal", "journaltitle", "booktitle"],
  keywords: ["keywords", "author_keywords", "keyword"],
  year: ["year", "date"],
  lang: ["language", "langid"],
};

/** Gives a reader of entries that knows the `@string`s before them, and learns those it meets. */
export function bibtexReader(strings: string[], options: ReadOptions) {
  const macros = new Map<string, string>();
  const named = NAMINGS.flatMap((naming) => options[naming]?.toLowerCase() ?? []);
  const used = new Set([...Object.values(FIELDS).flat(), ...named]);
  const read = (text: string): Outcome | undefined => {
    let entry: BibtexEntry;
    try {
      entry = parseEntry(text.trim(), macros, used);
    } catch (error) {
      if (error instanceof BibtexFault) return { type: "reject", reason: error.message };
      throw error;
    }
    if (entry.type === "string") for (const [name, value] of entry.fields) macros.set(name, value);
    return ["string", "comment", "preamble"].includes(entry.type)
      ? undefined
      : readEntry(entry, options);
  };
  for (const definition of strings) read(definition);
  return read;
}

function readEntry({ key, fields }: BibtexEntry, options: ReadOptions): Outcome {
  const keywords = fields.get("keywords");
  const ownKeywords = keywords && withoutAddedKeywords(keywords);
  if (ownKeywords !== undefined) fields.set("keywords", ownKeywords);
  const named = namedValues(options, (name) => fields.get(name.toLowerCase()));
  /** Takes the first of these fields that has a value, so that a label is not a feature too. */
  const take = (...names: (string | undefined)[]) => {
    const name =
      names.map((each) => each?.toLowerCase() ?? "").find((each) => fields.get(each)) ?? "";
    const value = fields.get(name);
    fields.delete(name);
    return plainText(value ?? "");
  };
  const labels = take(options.labelColumn ?? "labels");
  const title = take(options.titleColumn, ...FIELDS.title);
  const names = splitNames(fields.get("author") ?? "");
  const draft: Draft = {
    id: options.idColumn === undefined ? key : plainText(named.idColumn ?? ""),
    key: options.idColumn === undefined ? { doi: plainText(fields.get("doi") ?? "") } : undefined,
    labels,
    title,
    abstract: take(...FIELDS.abstract),
    authors: names.map(plainText),
    venue: take(...FIELDS.venue),
    keywords: take(...FIELDS.keywords),
    taggedKeywords: keywords === ownKeywords ? undefined : plainText(keywords!),
    year: take(...FIELDS.year),
    lang: take(...FIELDS.lang),
    mended: {
      authors: listedWithCommas(named.authorColumn ? splitNames(named.authorColumn) : names),
      venue: plainText(named.venueColumn ?? ""),
    },
  };
  return withLacks(finish(draft, options), options, named);
}

const ONE_INVERTED_NAME =
  /^[^,]*(?:,\s*(?:Jr|Sr|II|III|IV)\.?\s*)?,[^,]*(?:,\s*(?:Jr|Sr|II|III|IV)\.?\s*)?$/;

/** Splits "A. Lune, P. Tamm, I. Voss", which BibTeX forbids and people write. */
function listedWithCommas(names: string[]): string[] {
  return names.flatMap((name) => {
    const isOne =
      /^\s*\{.*\}\s*$/s.test(name) || !name.includes(",") || ONE_INVERTED_NAME.test(name);
    return isOne ? plainText(name) : splitAuthors(plainText(name));
  });
}

/** Splits at "and" outside braces, so that `{Barnes and Noble}` is one name. */
function splitNames(text: string): string[] {
  const names: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(/[{}]|(?<=\s)and(?=\s)/gi)) {
    if (token === "{") depth++;
    else if (token === "}") depth--;
    else if (depth === 0) {
      names.push(text.slice(start, index));
      start = index + token.length;
    }
  }
  return [...names, text.slice(start)].filter((name) => name.trim() !== "others");
}

/** Braces guard case, as in `{B}ayesian`, and must go. Accents need theirs, so they go first. */
function plainText(tex: string): string {
  return cleanText(tex.replace(/\s+/g, " "))
    .replace(STYLE_COMMAND, "")
    .replace(SYMBOL_COMMAND, " ")
    .replace(/\\([&%$#_])/g, "$1")
    .replace(/[{}]|\\[-/]/g, "")
    .replace(/[~ ]+/g, " ");
}
