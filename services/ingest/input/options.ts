import type { Taxonomy } from "../../../shared/taxonomy.js";

export const INPUT_FORMATS = ["jsonl", "json", "csv", "tsv", "bibtex", "ris", "titles"] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export interface ReadOptions {
  /** Without it, the format is recognised from the content. */
  inputFormat?: InputFormat;
  /** The column, JSON key (dots reach into objects), field, tag or element with the label. */
  labelColumn?: string;
  titleColumn?: string;
  idColumn?: string;
  authorColumn?: string;
  venueColumn?: string;
  /** A workbook's sheet, by name or by number from 1. Without it, the first that lists papers. */
  sheet?: string;
  /** Languages to keep, such as `en` or `en,de`. Papers that state none are kept too. */
  lang?: string;
  /** Without it, each record's format chooses. */
  taxonomy?: Taxonomy;
  /** Whether the categories under which arXiv cross-lists a paper are labels too. */
  multiLabel?: boolean;
  idPrefix?: string;
  /** For text that is neither Unicode nor Windows-1252, such as `windows-1251`. */
  encoding?: string;
  /** A table's separator: one ASCII character, or `tab`. */
  delimiter?: string;
}
