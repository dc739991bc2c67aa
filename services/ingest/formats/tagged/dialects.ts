import type { Draft } from "../draft.js";
import { splitAuthors } from "../lists.js";

type Tagged = "id" | "title" | "abstract" | "authors" | "venue" | "keywords" | "year" | "lang";

/** The tags of each field, best first. Tags joined by `+` are read together. */
export type Tags = Partial<Record<Tagged, string>>;

/** One way of writing references as lines that open with a tag. */
export interface Dialect {
  /** What tells its files from all others. */
  sign: RegExp;
  /** Splits a line into its tag and its value. Other lines continue the tag before them. */
  line: RegExp;
  /** Tags that open a reference. */
  opens: string[];
  /** The tag that must end a reference. */
  closes?: string;
  /** Tags about the file, which belong to no reference. */
  ignores?: string[];
  /** Tags in which a line that continues is a further value. */
  lists?: string[];
  tags: Tags;
  /** Read where `tags` gave nothing, and left out of ids. See `Draft.mended`. */
  mended?: Tags;
  /** The tag of an id that is unique only in the tool's own library. */
  key?: string;
  /** Strips what the dialect wraps its values in. */
  tidy?(draft: TaggedDraft): void;
}

export interface TaggedDraft extends Draft {
  id?: string;
  title?: string;
  authors?: string[];
  venue?: string;
  keywords?: string[];
  year?: string;
}

// A word processor turns the hyphen into a dash, and a web page the spaces into no-break ones.
const MEDLINE_LINE = /^([A-Z][A-Z\d]{1,3})(?:\s{1,4}|(?<=\w{4}))[-–—](?:\s|$)(.*)$/s;

const MEDLINE_TAGS: Tags = {
  id: "PMID OID",
  title: "TI BTI TT",
  abstract: "AB OAB",
  authors: "FAU AU CN",
  venue: "JT TA BTI CTI",
  keywords: "OT MH",
  year: "DP",
  lang: "LA",
};

/** "*Stroke/drug therapy" is the heading Stroke. */
const heading = (keyword: string) => keyword.replace(/^\*|\/.*/g, "");

function tidyMedline(draft: TaggedDraft): void {
  draft.keywords = draft.keywords?.map((each) =>
    /^\*|\/[*a-z]/.test(each) ? heading(each) : each,
  );
}

const MONTH = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec";
const AFTER_JOURNAL = new RegExp(
  String.raw`[.,;]? (?:\(?\d|[Vv]ol\b|v\d|(?:${MONTH})[a-z]*[ /.]+(?:\d|${MONTH}))`,
);
const AFTER_NAME = /\[|\d|[*+]|,? (?:Ph\.?D|MD|M\.D|[BM]Sc|MPH|RN)\b(?<=, .*)/;
const KIND_OF_TEXT =
  /\[(?:Article|Report|Review|Editorial|Letter|References|Miscellaneous[\w ]{0,30})\]\.?$/;

/** Ovid adds roles and degrees to names, and gives the venue only within a citation. */
function tidyOvid(draft: TaggedDraft): void {
  draft.id = draft.id?.replace(/\.$/, "");
  draft.title = draft.title?.replace(KIND_OF_TEXT, "").trim();
  draft.authors = draft.authors
    ?.flatMap((line) => line.replace(/\[[^[\]]*\]/g, "").split(/;| {2,}/))
    .map((name) => name.slice(0, 200).split(AFTER_NAME)[0]!.trim());
  draft.year ??= draft.venue?.match(/(?<![\d:(-])(?:19|20)\d\d(?![\d(-])/g)?.at(-1);
  draft.venue = draft.venue?.split(AFTER_JOURNAL)[0]?.replace(/\.$/, "");
  draft.keywords = draft.keywords?.map((each) => heading(each).replace(/\.$/, ""));
  if (typeof draft.lang === "string") draft.lang = draft.lang.replace(/\.$/, "");
}

const dialects = {
  ris: {
    sign: /^[ \t]*(?:TY {1,2}- |ER {2}-\s*$)/m,
    line: /^\s*([A-Z][A-Z\d])(?:\s{1,2}[-–—](?:\s|$)|(?<=ER)\s*-?$)(.*)$/s,
    opens: ["TY"],
    closes: "ER",
    lists: ["KW"],
    key: "ID",
    tags: {
      id: "ID DO",
      title: "TI T1 CT",
      abstract: "AB N2",
      authors: "AU+A1",
      venue: "JF T2 JO BT JA J2",
      keywords: "KW",
      year: "PY Y1 DA",
      lang: "LA",
    },
    mended: { title: "TT ST", venue: "J1 T3" },
  },
  pubmed: {
    sign: /^PMID[-–—]\s?\d/m,
    line: MEDLINE_LINE,
    opens: ["PMID"],
    tags: MEDLINE_TAGS,
    tidy: tidyMedline,
  },
  eric: { sign: /^OWN - ERIC/m, line: MEDLINE_LINE, opens: ["OWN"], tags: MEDLINE_TAGS },
  ovid: {
    sign: /^ *(?:VN {1,2}- Ovid|<\d+\.? ?>\s+[A-Z]{2} {1,2}- )/m,
    line: /^ {0,4}(<(?=\d+\.? ?>$)|[A-Z][A-Z\d]{1,3}(?=\s{1,2}[-–—](?:\s|$)))(?:\s{1,2}[-–—])?(.*)$/s,
    opens: ["<", "VN"],
    ignores: ["<"],
    tags: {
      id: "UI AN DO DI",
      title: "TI OT",
      abstract: "AB",
      authors: "FA AU",
      venue: "JN JT SO BT",
      keywords: "KW KF ID MH SH",
      year: "YR DP",
      lang: "LG",
    },
    tidy: tidyOvid,
  },
  ovidInWords: {
    sign: /^<\d+\.? ?>\s+[A-Z][a-z][A-Za-z ]{1,60}[\r\n]\s* \S/m,
    line: /^(<(?=\d+\.? ?>$)|[A-Z][\w /&()-]{1,60}$)(.*)$/s,
    opens: ["<"],
    ignores: ["<"],
    lists: [
      "AUTHORS",
      "AUTHORSFULLNAME",
      "MESHSUBJECTHEADINGS",
      "SUBJECTHEADINGS",
      "KEYWORDHEADING",
    ],
    tags: {
      id: "UNIQUEIDENTIFIER ACCESSIONNUMBER DOI DOINUMBER",
      title: "TITLE",
      abstract: "ABSTRACT",
      authors: "AUTHORSFULLNAME AUTHORS AUTHOR",
      venue: "JOURNALNAME SOURCE",
      keywords:
        "AUTHORKEYWORDS KEYWORDHEADING KEYWORD KEYCONCEPTS MESHSUBJECTHEADINGS SUBJECTHEADINGS",
      year: "YEAROFPUBLICATION YEAR",
      lang: "LANGUAGE",
    },
    tidy: tidyOvid,
  },
  cochrane: {
    sign: /^Record #\d+ of \d+\s+ID: /m,
    line: /^(Record(?= #\d+ of)|[A-Z]{2,3}(?=:(?:\s|$))):?(.*)$/s,
    opens: ["RECORD"],
    ignores: ["RECORD"],
    tags: {
      id: "DOI ID",
      title: "TI",
      abstract: "AB",
      authors: "AU",
      venue: "SO",
      keywords: "KY",
      year: "YR",
    },
  },
  webOfScience: {
    sign: /^(?:FN .*[\r\n]\s*VR 1\.0|(?:null)?PT [A-Z]\s+(?:AU|AF|TI|BE|CA|GP|PN|AN) )/m,
    line: /^([A-Z][A-Z\d])(?:\s(.*))?$/s,
    opens: ["PT"],
    closes: "ER",
    ignores: ["FN", "VR", "EF"],
    lists: ["AU", "AF", "CA", "GP"],
    tags: {
      id: "UT DI",
      title: "TI",
      abstract: "AB",
      authors: "AF AU CA GP",
      venue: "SO CT",
      keywords: "DE ID",
      year: "PY EA",
      lang: "LA",
    },
  },
  endNote: {
    sign: /^(?:%0 \S|%[A-Z] .*[\r\n]\s*%[A-Z] )/m,
    line: /^\s*%([A-Z\d!#$&()*+<=>?@[\]^~])(?:\s(.*))?$/s,
    opens: ["0"],
    lists: ["K"],
    tags: {
      id: "R",
      title: "T",
      abstract: "X",
      authors: "A Q",
      venue: "J B S",
      keywords: "K",
      year: "D 8",
      lang: "G",
    },
    // Refer keeps report numbers where EndNote keeps the DOI.
    tidy(draft) {
      if (!draft.id?.includes("10.")) draft.id = undefined;
    },
  },
  endNoteInWords: {
    sign: /^Reference Type: +\S.*[\r\n]\s*(?:Record Number|Author): /m,
    line: /^([A-Z'][\w '/.]{1,30}):(?: (.*))?$/s,
    opens: ["REFERENCETYPE"],
    lists: ["KEYWORDS"],
    tags: {
      id: "DOI",
      title: "TITLE",
      abstract: "ABSTRACT",
      authors: "AUTHOR",
      venue: "JOURNAL BOOKTITLE CONFERENCENAME",
      keywords: "KEYWORDS",
      year: "YEAR YEAROFCONFERENCE",
      lang: "LANGUAGE",
    },
    tidy(draft) {
      draft.authors = draft.authors?.flatMap(splitAuthors);
    },
  },
  refWorks: {
    sign: /^RT [A-Z].*[\r\n]\s*(?:SR|ID|A1|T1|JF|YR|DB) /m,
    line: /^(RT|SR|ID|A[1-6BDNV]|T[1-3]|J[FO]|YR|FD|VO|IS|S[FLNP]|O[LPT]|K1|NO|ED|P[BP]|U[1-9L]|L[AKL]|C[LNR]|D[BOS]|IP|RD|ST|W[PTV]|PMC?ID|U1\d)(?:\s(.*))?$/s,
    opens: ["RT"],
    tags: {
      id: "DO",
      title: "T1 OT",
      abstract: "AB",
      authors: "A1",
      venue: "JF T2 JO",
      keywords: "K1",
      year: "YR FD",
      lang: "LA",
    },
  },
} satisfies Record<string, Dialect>;

export type DialectName = keyof typeof dialects;
export const DIALECTS: Record<DialectName, Dialect> = dialects;

/** Tags match whatever their case and spaces. */
export function foldTag(tag: string): string {
  return (tag.includes(" ") ? tag.replaceAll(" ", "") : tag).toUpperCase();
}

/** A line's tag and value, or undefined if it has no tag. */
export function splitTagged(line: string, dialect: Dialect): [string, string] | undefined {
  // Joining two files leaves a byte-order mark in the middle.
  const match = dialect.line.exec(line.replace(/^\ufeff/, "").trimEnd());
  return match ? [foldTag(match[1]!), match[2]?.trim() ?? ""] : undefined;
}
