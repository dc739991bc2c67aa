import { checkLanguages } from "../formats/language.js";
import { Cutter, type Records } from "./cutter.js";
import { checkEncoding, toUtf8 } from "./encoding.js";
import { Feed } from "./feed.js";
import { listFiles } from "./files.js";
import { readStart, returnsToLineFeeds } from "./head.js";
import { checkedDelimiter } from "./header.js";
import type { ReadOptions } from "./options.js";
import { openSources, type Source } from "./sources.js";

export { inputSize, listFiles } from "./files.js";

/** Whole records of one source, ready for `parseChunk` on any thread. */
export interface Chunk extends Records {
  /** The file's path, `archive.zip/member` or `stdin`. */
  source: string;
  /** The last chunk of a file or zip member. It may hold no records. */
  endsSource: boolean;
  /** Bytes of the file on disk that this chunk consumed, for progress. */
  inputBytes: number;
}

/** How long a pipe's records wait for others to share their chunk. */
const LINGER_MILLISECONDS = 5;
/** An unfinished record adds to that wait, since each cut scans it again. */
const RESCANNED_BYTES_PER_MILLISECOND = 20_000;

/**
 * Reads files, folders or standard input in chunks of about a megabyte, and from a quiet pipe
 * as they come. A file cut short gives all that was whole and then throws. Aborting ends quietly.
 */
export async function* readChunks(
  paths: string[],
  options: ReadOptions,
  signal?: AbortSignal,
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
      for await (const source of openSources(path, closing.signal)) {
        for await (const { records, endsSource } of cutSource(source, options)) {
          if (signal?.aborted) return;
          const inputBytes = source.position() - reported;
          reported += inputBytes;
          yield { ...records, source: source.name, endsSource, inputBytes };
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

async function* cutSource(source: Source, options: ReadOptions) {
  const feed = new Feed(toUtf8(source.bytes, options.encoding));
  const { layout, headerLines, body, macLines } = await readStart(source, feed, options);
  const cutter = new Cutter(source.name, layout, headerLines + 1);
  cutter.add(body);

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
    if (records.spans.length > 0) yield { records, endsSource: false };
    cutter.check(false);
  }
  yield { records: cutter.cut(!feed.failure), endsSource: true };
  if (feed.failure) throw feed.failure;
  cutter.check(true);
}
