import type { ReadOptions } from "../input/options.js";
import type { Fields } from "./draft.js";
import { NO_COLUMN } from "./named.js";

export type Field = keyof Fields;
/** Each field's place among a table's columns. */
export type Columns = Partial<Record<Field, number>>;

/** The further columns of each field, best first. The first that has a value mends the row. */
export type MendedColumns = Partial<Record<Field, number[]>>;

/**
 * The usual names of each field, folded, best first: ours, then Zotero's, Scopus's and others'.
 * Ids are made of these columns, so a new name goes in `MORE_NAMES`.
 */
const NAMES: Record<Field, string> = {
  id: "id paperid articleid documentid arxivid key eid utuniquewosid pmid doi",
  title: "title articletitle documenttitle papertitle itemtitle titles titel titre titulo text",
  abstract: "abstract abstractnote abstracts summary",
  authors: "authors authorfullnames author authornames creators",
  venue: `venue journal sourcetitle publicationtitle containertitle journaltitle journalname
    journalbook booktitle publication`,
  keywords: "keywords authorkeywords keyword manualtags indexkeywords keywordsplus",
  year: "year publicationyear pubyear date publicationdate",
  lang: "lang language languageoforiginaldocument",
  labels: "labels label",
  deleted: "deleted",
};

/** Those of OpenAlex, RefWorks, Dimensions, EndNote, Springer, EBSCO and others. */
const MORE_NAMES: Partial<Record<Field, string>> = {
  title: "titleprimary primarytitle displayname recordtitle originaltitle",
  abstract: "abstracttext notesabstract originalabstract",
  authors: `authorsprimary primaryauthors authorshipsauthordisplayname authorshipsrawauthorname
    authorname authorsfullname authorlist creator contributors autor autoren auteurs autores`,
  venue: `periodicalfull primarylocationsourcedisplayname primarylocationdisplayname
    hostvenuedisplayname sourcetitleanthologytitle anthologytitle secondarytitle titlesecondary
    periodicalabbrev publicationname pubtitle proceedingstitle conferencename conferencetitle`,
  year: "publishedyear yearpublished datepublished dateofpublication",
  lang: "articlelanguage",
};

/** Elsewhere "Source" is the database, or a whole citation. */
const SOURCE_IS_VENUE = ["centralid", "citesperyear", "longdbname"];

/** In JSON these often mean something else, and a wrong label would be learned without a word. */
const TABLE_LABELS = ["category", "categories", "class", "field", "fields", "discipline"];

/** Web of Science's tags. They are too short to trust unless TI comes with PT or AU. */
const TAGS: Partial<Record<Field, string[]>> = {
  id: ["ut", "di"],
  title: ["ti"],
  abstract: ["ab"],
  authors: ["af", "au"],
  venue: ["so"],
  keywords: ["de"],
  year: ["py"],
  lang: ["la"],
};

export const FIELD_NAMES = Object.entries(NAMES).map(
  ([field, names]) => [field as Field, names.split(/\s+/)] as const,
);

/** Names match whatever their case, accents, spaces and punctuation. */
export function foldName(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The place of a column that the user named, or -1. */
export function findColumn(names: string[], wanted: string): number {
  const exact = names.indexOf(wanted);
  const folded = foldName(wanted);
  return exact >= 0 || folded === "" ? exact : names.findIndex((name) => foldName(name) === folded);
}

export function matchColumns(header: string[], options: ReadOptions): Columns {
  const names = header.map(foldName);
  const tagged = names.includes("ti") && (names.includes("pt") || names.includes("au"));
  const columns: Columns = {};
  const take = (field: Field, place: number) => {
    if (place < 0 || columns[field] !== undefined) return;
    columns[field] = place;
    // A column has one use. Above all, the label must not also be read as a feature.
    names[place] = "";
  };
  if (options.idColumn !== undefined) columns.id = findColumn(header, options.idColumn);
  if (options.titleColumn !== undefined) take("title", findColumn(header, options.titleColumn));
  if (options.labelColumn !== undefined) take("labels", findColumn(header, options.labelColumn));
  for (const [field, usual] of FIELD_NAMES) {
    // Among the tags, ID is a column of keywords.
    const candidates = (tagged && TAGS[field]) || usual;
    for (const name of candidates) take(field, names.indexOf(name));
  }
  for (const name of TABLE_LABELS) take("labels", names.indexOf(name));
  if (options.labelColumn === NO_COLUMN && !header.includes(NO_COLUMN)) delete columns.labels;
  return columns;
}

/** The columns that the user named for authors and venue, and those that fill an empty cell. */
export function mendedColumns(header: string[], columns: Columns, options: ReadOptions) {
  const taken = Object.values(columns);
  const names = header.map((name, i) => (taken.includes(i) ? "" : foldName(name)));
  const mended: MendedColumns = {};
  for (const [field, more] of Object.entries(MORE_NAMES) as [Field, string][]) {
    const candidates = `${NAMES[field]} ${more}`.split(/\s+/);
    if (field === "venue" && SOURCE_IS_VENUE.some((name) => names.includes(name))) {
      candidates.push("source");
    }
    const places = candidates.map((name) => names.indexOf(name)).filter((place) => place >= 0);
    if (places.length > 0) mended[field] = places;
  }
  const { authorColumn, venueColumn } = options;
  if (authorColumn !== undefined) mended.authors = [findColumn(header, authorColumn)];
  if (venueColumn !== undefined) mended.venue = [findColumn(header, venueColumn)];
  return mended;
}

export function placesInUse(table: { columns: Columns; mended?: MendedColumns }): number[] {
  return [...Object.values(table.columns), ...Object.values(table.mended ?? {}).flat()];
}
