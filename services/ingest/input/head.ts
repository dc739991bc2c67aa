import { PapersortError } from "../../../shared/errors.js";
import { decodeRecord } from "./encoding.js";
import type { Feed } from "./feed.js";
import { CARRIAGE_RETURN, LINE_FEED } from "./framing/framer.js";
import type { Head, Recognised } from "./layout.js";
import { MEGABYTE } from "./limits.js";
import type { ReadOptions } from "./options.js";
import type { Source } from "./sources.js";

const HEAD_BYTES = MEGABYTE;
const HEAD_LINES = 200;
/** A pipe that pauses this long is recognised from what it has sent. */
const QUIET_MILLISECONDS = 100;

/** Tells a source's format from its start, or gives undefined if it must see more. */
export type Recogniser = (head: Head, options: ReadOptions) => Recognised | undefined;

export interface Start extends Recognised {
  /** All that was read after the header. */
  body: Buffer;
  /** The bytes before it. */
  bodyOffset: number;
  /** Whether lines end in a lone carriage return, as older Mac programs write them. */
  macLines: boolean;
}

/** Reads just enough of a source to know its format. */
export async function readStart(
  source: Source,
  feed: Feed,
  options: ReadOptions,
  recognise: Recogniser,
): Promise<Start> {
  let bytes: Buffer = Buffer.alloc(0);
  let macLines = false;
  let state: Head["state"] = "open";
  for (;;) {
    let ended = false;
    if (source.live && state === "open" && (await feed.staysQuiet(QUIET_MILLISECONDS))) {
      state = "quiet";
    } else {
      const piece = await feed.next();
      if (piece) bytes = Buffer.concat([bytes, piece]);
      ended = !piece;
      state = "open";
    }
    macLines ||= /^[^\r\n]*\r+[^\r\n]/.test(bytes.toString("latin1", 0, HEAD_BYTES));
    if (macLines) returnsToLineFeeds(bytes);

    const { lines, offsets } = firstLines(bytes);
    const rest = bytes.toString("utf8", offsets.at(-1), offsets.at(-1)! + 4096);
    if (ended || bytes.length >= HEAD_BYTES || lines.length === HEAD_LINES) state = "final";
    if (ended && !feed.failure && lines.length < HEAD_LINES) {
      lines.push(lineText(bytes.subarray(offsets.at(-1))));
      offsets.push(bytes.length);
    }
    const { name, cells, isJsonLines } = source;
    const head = {
      name,
      cells,
      isJsonLines,
      lines,
      rest: ended && !feed.failure ? "" : rest,
      state,
    };
    let found: Recognised | undefined;
    try {
      found = recognise(head, options);
    } catch (error) {
      throw (ended && feed.failure) || withNotices(error, source);
    }
    if (!found) continue;
    const bodyOffset = offsets[found.headerLines] ?? 0;
    return { ...found, body: bytes.subarray(bodyOffset), bodyOffset, macLines };
  }
}

/** A workbook's other sheets may be the remedy. */
function withNotices(error: unknown, { notices = [] }: Source): unknown {
  if (!(error instanceof PapersortError) || notices.length === 0) return error;
  return new PapersortError(error.code, [error.message, ...notices].join(" "), error);
}

function firstLines(bytes: Buffer): { lines: string[]; offsets: number[] } {
  const lines: string[] = [];
  const offsets = [0];
  while (lines.length < HEAD_LINES) {
    const start = offsets.at(-1)!;
    const end = bytes.indexOf(LINE_FEED, start);
    if (end < 0) break;
    lines.push(lineText(bytes.subarray(start, end)));
    offsets.push(end + 1);
  }
  return { lines, offsets };
}

function lineText(bytes: Buffer): string {
  return decodeRecord(bytes) ?? bytes.toString();
}

export function returnsToLineFeeds(bytes: Buffer): Buffer {
  for (let at = bytes.indexOf(CARRIAGE_RETURN); at >= 0; at = bytes.indexOf(CARRIAGE_RETURN, at)) {
    bytes[at] = LINE_FEED;
  }
  return bytes;
}
