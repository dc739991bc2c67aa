export const MEGABYTE = 1024 * 1024;

/** A larger record is rejected, and reading goes on. */
export const MAX_RECORD_BYTES = 16 * MEGABYTE;
/** A record that has not ended by now may never end, so reading stops. */
export const MAX_UNENDED_BYTES = 64 * MEGABYTE;
/** How far a table's quoted cell may run over line ends before its quote is taken as a stray. */
export const MAX_MULTILINE_CELL_BYTES = MEGABYTE;
export const MAX_JSON_DEPTH = 1000;
export const MAX_XML_DEPTH = 1000;
/** In one record. A paper of 5,000 authors has about 40,000. */
export const MAX_XML_ELEMENTS = 200_000;
/** Any file may unpack to this much. Past it, the limits on expansion hold. */
export const FREE_EXPANSION_BYTES = 32 * MEGABYTE;
/** For Zstandard and Parquet. It is about the most that gzip can do. */
export const MAX_STREAM_EXPANSION = 1000;
export const MAX_WORKBOOK_EXPANSION = 100;
/** The most that `zstd` itself allows unless it is told otherwise. */
export const MAX_ZSTD_WINDOW_BYTES = 128 * MEGABYTE;
/** A workbook's distinct texts, which are all held while a sheet is read. */
export const MAX_SHARED_TEXT_BYTES = 256 * MEGABYTE;
/** Sheets, or styles, in one workbook. */
export const MAX_WORKBOOK_ITEMS = 100_000;
/** The columns in use of one Parquet row group, which are unpacked together. */
export const MAX_ROW_GROUP_BYTES = 1024 * MEGABYTE;
/** The keys that one read remembers, to tell when one is used again. */
export const MAX_REGISTERED_KEYS = 1_000_000;
/** Archives within archives. */
export const MAX_CONTAINER_DEPTH = 4;
export const MAX_LABELS_PER_PAPER = 1000;
export const MAX_LABEL_LENGTH = 500;
export const MAX_ID_LENGTH = 1000;
/** One BibTeX `@string`, expanded. */
export const MAX_BIBTEX_STRING_LENGTH = 4096;
/** All the `@string`s of a file, which travel with each of its chunks. */
export const MAX_BIBTEX_STRINGS_BYTES = 2 * MEGABYTE;
