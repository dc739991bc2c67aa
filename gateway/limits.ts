export const MEGABYTE = 2 ** 20;

export const MAX_BODY_BYTES = 10 * MEGABYTE;
/** For a file that is previewed, annotated or added to the collection. */
export const MAX_FILE_BYTES = 100 * MEGABYTE;
/** What a compressed file may unpack to. */
export const MAX_UNPACKED_BYTES = 40 * MEGABYTE;
export const MAX_RECORDS = 10_000;
export const MAX_TOP = 100;
/** Bodies of writes that are not stored yet. Past this, further writers are told to wait. */
export const MAX_WAITING_BYTES = 100 * MEGABYTE;
export const MAX_STREAM_READERS = 256;
/** How long a client may take to send its request. */
export const REQUEST_TIMEOUT_MS = 60_000;

/** The events that a reader of the stream can fall behind by, or ask to have again. */
export const KEPT_EVENTS = { items: 50_000, characters: 16 * MEGABYTE };
/** Titles that wait for their papers' label events. */
export const KEPT_TITLES = { items: 50_000, characters: 8 * MEGABYTE };
/** Unlabelled papers that can be offered for correction. */
export const KEPT_PAPERS = { items: 2000, characters: 8 * MEGABYTE };
