import { checkLanguages } from "../formats/language.js";
import { Cutter, type Records } from "./cutter.js";
import { checkEncoding, toUtf8 } from "./encoding.js";
import { Feed } from "./feed.js";
import { listFiles } from "./files.js";
import { type Recogniser, readStart, returnsToLineFeeds } from "./head.js";
import { checkedDelimiter, holdsPapers, usedColumns } from "./header.js";
import { type Displaced, KeyRegister } from "./key-register.js";
import type { Layout } from "./layout.js";
import type { ReadOptions } from "./options.js";
import { ownOutputNotices } from "./own-output.js";
import { recognise } from "./recognise.js";
import { type Opening, openSources, type Source } from "./sources.js";
import { unreadColumns } from "./unread-columns.js";

export { inputSize, listFiles } from "./files.js";

/** Whole records of one source, ready for `parseChunk` on any thread. */
export interface Chunk extends Records {
  /** The file's path, `archive.zip/member` or `stdin`. */
  source: string;
  /** The last chunk of a file or zip member. It may hold no records. */
  endsSource: boolean;
  /** Bytes of the file on disk that this chunk consumed, for progress. */
  inputBytes: number;
  /** What the user should know about how the source was read. */
  notices?: string[];
  displaced?: Displaced;
}

type Cut = Omit<Chunk, "source" | "inputBytes">;

/** How long a pipe's records wait for others to share their chunk. */
const LINGER_MILLISECONDS = 5;
/** An unfinished record adds to that wait, since each cut scans it again. */
const RESCANNED_BYTES_PER_MILLISECOND = 20_000;

/**
 * Reads files, folders or standard input in chunks of about a megabyte, and from a quiet pipe
 * as they come. A file cut short gives all that was whole and then throws. Aborting ends quietly.
 * Calls that make up one read share their `keys`.
 */
export async function* readChunks(
  paths: string[],
  options: ReadOptions,
  signal?: AbortSignal,
  keys = new KeyRegister(options),
): AsyncIterable<Chunk> {
  checkEncoding(options.encoding);
  checkedDelimiter(options);
  checkLanguages(options.lang);
  for (const path of await listFiles(paths)) {
    if (signal?.aborted) return;
    const closing = new AbortController();
    const close = () => closing.abort();
    signal?.addEventListener("abort", close);
    try {
      let reported = 0;
      for await (const source of openSources(path, openingFor(options, closing.signal))) {
        for await (const cut of cutSource(source, options, recognise)) {
          if (signal?.aborted) return;
          const inputBytes = source.position() - reported;
          reported += inputBytes;
          const chunk = { ...cut, source: source.name, inputBytes };
          keys.settle(chunk);
          yield chunk;
        }
      }
    } catch (error) {
      if (!signal?.aborted) throw error;
    } finally {
      signal?.removeEventListener("abort", close);
      close();
    }
  }
}

function openingFor(options: ReadOptions, signal: AbortSignal): Opening {
  return {
    signal,
    sheet: options.sheet,
    isWanted: (lines) => holdsPapers(lines, options),
    usedColumns: (header) => usedColumns(header, options),
  };
}

/** Cuts one source into runs of whole records, in the layout that `recogniser` finds. */
export async function* cutSource(
  source: Source,
  options: ReadOptions,
  recogniser: Recogniser,
): AsyncGenerator<Cut> {
  const isText = !source.cells && !source.isJsonLines;
  const feed = new Feed(isText ? toUtf8(source.bytes, options.encoding) : source.bytes);
  const { layout, headerLines, body, bodyOffset, macLines } = await readStart(
    source,
    feed,
    options,
    recogniser,
  );
  const firstLine = headerLines + (source.cells?.firstLine ?? 1);
  const cutter = new Cutter(source.name, layout, firstLine, bodyOffset);
  cutter.add(body);
  const notices = [
    ...(source.notices ?? []),
    ...ownOutputNotices(source.name, layout, body, options),
    ...(layout.format === "table" ? unreadColumns(source.name, layout) : []),
  ];
  let foundAny = false;

  /** Fills the cutter until a cut is due. Gives false at the end of the source. */
  async function fill(): Promise<boolean> {
    let due: number | undefined;
    while (!cutter.isFull) {
      if (source.live && cutter.hasNews) {
        const now = performance.now();
        due ??= now + LINGER_MILLISECONDS + cutter.leftOver / RESCANNED_BYTES_PER_MILLISECOND;
        if (now > due || (await feed.staysQuiet(due - now))) break;
      }
      const piece = await feed.next();
      if (!piece) return false;
      cutter.add(macLines ? returnsToLineFeeds(piece) : piece);
    }
    return true;
  }

  while (await fill()) {
    const records = cutter.cut(false);
    if (records.spans.length > 0) {
      foundAny = true;
      yield { ...records, endsSource: false, notices: notices.splice(0) };
    }
    cutter.check(false);
  }
  let last = cutter.cut(!feed.failure);
  const hasContent = headerLines > 0 || body.toString("latin1").trim() !== "";
  if (!foundAny && last.spans.length === 0 && hasContent && !feed.failure) {
    if (ignoresText(layout)) last = unread(body);
    else notices.push(`${source.name} lists no records.`);
  }
  yield { ...last, endsSource: true, notices };
  if (feed.failure) throw feed.failure;
  cutter.check(true);
}

/** Whether the format takes any text outside its entries for a comment. */
function ignoresText({ format }: Layout): boolean {
  return format === "bibtex" || format === "tagged";
}

/** The start of a text without entries, as one record that will be rejected. */
function unread(text: Buffer): Records {
  const bytes = Uint8Array.from(text.subarray(0, 1024));
  return { bytes, spans: Float64Array.of(0, bytes.length, 1), layout: { format: "unread" } };
}
