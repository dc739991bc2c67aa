import type { Taxonomy } from "../../../../shared/taxonomy.js";
import type { ReadOptions } from "../../input/options.js";
import { arxiv } from "../arxiv.js";
import type { Draft } from "../draft.js";
import { isArxivId } from "../ids.js";
import { type Element, elementsAt, textAt, textIn, textsAt } from "./element.js";

/** A record's draft, and the taxonomy of its labels if it has any. */
export type XmlDraft = Draft & { taxonomy?: Taxonomy; skip?: string };

/** One kind of XML file. */
export interface Vocabulary {
  /** What tells its files from all others. */
  sign: RegExp;
  /** The names of the elements that are records. */
  records: string[];
  /** Whether a record may hold an element of the same name. */
  nests?: boolean;
  drafts(record: Element, options: ReadOptions): XmlDraft[];
}

function pubMed(record: Element): XmlDraft[] {
  if (record.name === "DeleteCitation") {
    return textsAt(record, "PMID").map((id) => ({ id, deleted: true }));
  }
  const [citation = record] = elementsAt(record, "MedlineCitation");
  const [article = record] = [
    ...elementsAt(citation, "Article"),
    ...elementsAt(record, "BookDocument"),
  ];
  const name = (author: Element) =>
    textAt(author, "CollectiveName") ??
    [textAt(author, "LastName"), textAt(author, "ForeName", "Initials"), textAt(author, "Suffix")]
      .filter(Boolean)
      .join(", ");
  // As PubMed's tagged text has it, so that both give the same features.
  const section = (text: Element) =>
    [text.attributes.Label, textIn(text)].filter(Boolean).join(": ");
  const date = "Journal/JournalIssue/PubDate";
  const draft = {
    id: textAt(record, "*/PMID"),
    title: textAt(article, "ArticleTitle", "VernacularTitle", "Book/BookTitle"),
    abstract:
      elementsAt(article, "Abstract/AbstractText").map(section).join(" ") ||
      textAt(citation, "OtherAbstract/AbstractText"),
    authors: elementsAt(article, "AuthorList/Author").map(name),
    venue: textAt(article, "Journal/Title", "Journal/ISOAbbreviation", "Book/BookTitle"),
    keywords: textsAt(record, "*/KeywordList/Keyword", "*/MeshHeadingList/*/DescriptorName"),
    year: textAt(article, `${date}/Year`, `${date}/MedlineDate`, "Book/PubDate/Year"),
    lang: textAt(article, "Language"),
  };
  return [draft];
}

/** `rec-number` is no id, since every library counts from 1. */
function endNote(record: Element): XmlDraft[] {
  const doi = textAt(record, "electronic-resource-num");
  const draft = {
    id: doi?.includes("10.") ? doi : undefined,
    title: textAt(record, "titles/title", "titles/translated-title", "titles/short-title"),
    abstract: textAt(record, "abstract"),
    authors: textsAt(record, "contributors/authors/author"),
    venue: textAt(record, "titles/secondary-title", "periodical/full-title", "titles/alt-title"),
    keywords: textsAt(record, "keywords/keyword"),
    year: textAt(record, "dates/year", "dates/pub-dates/date"),
    lang: textAt(record, "language"),
  };
  return [draft];
}

/** arXiv's XML reads as its JSON does, and under the same ids. */
function arxivDraft(record: Record<string, unknown>, options: ReadOptions): XmlDraft {
  const taxonomy = options.taxonomy ?? (options.labelColumn === undefined ? arxiv.taxonomy : "raw");
  return { ...arxiv.draft(record, taxonomy, options), taxonomy };
}

const ARXIV_PREFIX = /^(?:oai:arXiv\.org:|https?:\/\/arxiv\.org\/abs\/)/i;

function atom(entry: Element, options: ReadOptions): XmlDraft[] {
  const id = textAt(entry, "id")?.replace(ARXIV_PREFIX, "");
  const terms = (name: string) => elementsAt(entry, name).flatMap((it) => it.attributes.term ?? []);
  const names = textsAt(entry, "author/name");
  const draft = {
    id,
    title: textAt(entry, "title"),
    abstract: textAt(entry, "summary", "content")?.replace(/^arXiv:\S+ Announce .*?Abstract: /, ""),
    authors: names.length > 0 ? names : textAt(entry, "creator"),
  };
  if (id?.includes("arxiv.org/api/errors")) return [{ skip: "an error from arXiv's API" }];
  if (!isArxivId(id)) {
    return [{ ...draft, keywords: terms("category"), year: textAt(entry, "published", "updated") }];
  }
  const categories = [...terms("primary_category"), ...terms("category")];
  const reference = textAt(entry, "journal_ref", "journal_reference");
  return [arxivDraft({ ...draft, categories, "journal-ref": reference }, options)];
}

function oaiPmh(record: Element, options: ReadOptions): XmlDraft[] {
  const id = textAt(record, "header/identifier", "metadata/*/id")?.replace(ARXIV_PREFIX, "");
  if (elementsAt(record, "header")[0]?.attributes.status === "deleted") {
    return [{ id, deleted: true }];
  }
  const [metadata = record] = elementsAt(record, "metadata/*");
  const title = textAt(metadata, "title", "titles/title");
  if (metadata.name.startsWith("arXiv")) {
    const parsed = elementsAt(metadata, "authors/author");
    const fields = {
      id,
      title,
      abstract: textAt(metadata, "abstract"),
      authors: textAt(metadata, "authors"),
      authors_parsed: parsed.map((it) => [textAt(it, "keyname"), textAt(it, "forenames")]),
      categories: textAt(metadata, "categories"),
      "journal-ref": textAt(metadata, "journal-ref"),
    };
    return [arxivDraft(fields, options)];
  }
  // Dublin Core, which every repository offers, or DataCite's names for the same.
  const draft = {
    id,
    title,
    abstract: textAt(metadata, "abstract", "description", "descriptions/description"),
    authors: textsAt(metadata, "creator", "creators/creator/creatorName"),
    venue: textAt(metadata, "source")?.split(";")[0],
    keywords: textsAt(metadata, "subject", "subjects/subject"),
    year: textAt(metadata, "issued", "date", "publicationYear"),
    lang: textAt(metadata, "language"),
  };
  return [draft];
}

function dblp(record: Element): XmlDraft[] {
  const id = record.attributes.key;
  if (record.name === "www" && id?.startsWith("homepages/")) return [{ skip: "a person's page" }];
  const draft = {
    id,
    title: textAt(record, "title"),
    // dblp numbers namesakes, as in "Wei Wang 0001", and no other source does.
    authors: textsAt(record, "author").map((name) => name.replace(/ \d{4}$/, "")),
    venue: textAt(record, "journal", "booktitle", "school"),
    year: textAt(record, "year"),
  };
  return [draft];
}

const vocabularies = {
  pubmed: {
    sign: /<Pubmed(?:Book)?Article(?:Set)?[\s>]/,
    records: ["PubmedArticle", "PubmedBookArticle", "DeleteCitation"],
    drafts: pubMed,
  },
  oaiPmh: {
    sign: /<(?:\w+:)?OAI-PMH[\s>]|<(?:\w+:)?record[^<>]*>\s*<(?:\w+:)?header[\s>]/,
    records: ["record"],
    nests: true,
    drafts: oaiPmh,
  },
  endNote: {
    sign: /<xml>\s*<records[\s/>]|<record>\s*<(?:database|source-app|rec-number|ref-type|contributors|titles)[\s>]/,
    records: ["record"],
    drafts: endNote,
  },
  atom: { sign: /<(?:\w+:)?feed[\s>]/, records: ["entry"], drafts: atom },
  dblp: {
    sign: /<dblp(?:person)?[\s>]/,
    records:
      "article inproceedings proceedings book incollection phdthesis mastersthesis www data".split(
        " ",
      ),
    drafts: dblp,
  },
} satisfies Record<string, Vocabulary>;

export type VocabularyName = keyof typeof vocabularies;
export const VOCABULARIES: Record<VocabularyName, Vocabulary> = vocabularies;
