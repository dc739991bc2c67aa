import type { Taxonomy } from "../../../shared/taxonomy.js";

export const INPUT_FORMATS = ["jsonl", "json", "csv", "tsv", "bibtex", "ris", "titles"] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export interface ReadOptions {
  /** Without it, the format is recognised from the content. */
  inputFormat?: InputFormat;
  /** The column, JSON key (dots reach into objects), BibTeX field or RIS tag with the label. */
  labelColumn?: string;
  titleColumn?: string;
  /** Languages to keep, such as `en` or `en,de`. Papers that state none are kept too. */
  lang?: string;
  /** Without it, each record's format chooses. */
  taxonomy?: Taxonomy;
  idPrefix?: string;
  /** For text that is neither Unicode nor Windows-1252, such as `windows-1251`. */
  encoding?: string;
  /** A table's separator: one ASCII character, or `tab`. */
  delimiter?: string;
}
