export const MEGABYTE = 1024 * 1024;

/** A larger record is rejected, and reading goes on. */
export const MAX_RECORD_BYTES = 16 * MEGABYTE;
/** A record that has not ended by now may never end, so reading stops. */
export const MAX_UNENDED_BYTES = 64 * MEGABYTE;
/** How far a table's quoted cell may run over line ends before its quote is taken as a stray. */
export const MAX_MULTILINE_CELL_BYTES = MEGABYTE;
export const MAX_JSON_DEPTH = 1000;
/** Archives within archives. */
export const MAX_CONTAINER_DEPTH = 4;
export const MAX_LABELS_PER_PAPER = 1000;
export const MAX_LABEL_LENGTH = 500;
export const MAX_ID_LENGTH = 1000;
/** One BibTeX `@string`, expanded. */
export const MAX_BIBTEX_STRING_LENGTH = 4096;
/** All the `@string`s of a file, which travel with each of its chunks. */
export const MAX_BIBTEX_STRINGS_BYTES = 2 * MEGABYTE;
