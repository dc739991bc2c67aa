import type { JudgedChunk, JudgedRecord } from "./judged.js";
import { type Encode, openText } from "./text-encoding.js";

/** Rewrites the parts of one text format. Both take and give byte text; see `Encode`. */
export interface Editor {
  /** All that stands before the first record. */
  head?(text: string): string;
  /** What the framer took for one record. JSON may turn out to hold several. */
  record(text: string, records: [JudgedRecord, ...JudgedRecord[]]): string;
}

export type MakeEditor = (encode: Encode) => Editor;

/** Copies a text file, and lets an editor rewrite each record on the way. */
export async function* spliceText(
  path: string,
  chunks: AsyncIterable<JudgedChunk>,
  makeEditor: MakeEditor,
  encoding?: string,
): AsyncGenerator<Buffer> {
  const { bytes, mark, encode, restore, close } = await openText(path, encoding);
  const editor = makeEditor(encode);
  const cursor = new Cursor(bytes);
  let isFirst = true;
  try {
    for await (const { chunk, records } of chunks) {
      const { offset = 0, spans } = chunk;
      const before = await cursor.readTo(offset);
      const parts = [isFirst && editor.head ? editor.head(before) : before];
      const text = await cursor.readTo(offset + chunk.bytes.length);
      let copied = 0;
      for (const group of bySpan(records)) {
        const { span } = group[0];
        const [start, end] = [spans[span]!, spans[span + 1]!];
        parts.push(text.slice(copied, start), editor.record(text.slice(start, end), group));
        copied = end;
      }
      if (isFirst) yield mark;
      isFirst = false;
      yield restore(parts.join("") + text.slice(copied));
    }
    yield restore(await cursor.readTo(Number.POSITIVE_INFINITY));
  } finally {
    close();
  }
}

/** The line end that a text uses. */
export function lineEndOf(text: string): string {
  return /\r*\n|\r/.exec(text)?.[0] ?? "\n";
}

function bySpan(records: JudgedRecord[]) {
  const groups: [JudgedRecord, ...JudgedRecord[]][] = [];
  for (const record of records) {
    const last = groups.at(-1);
    if (last?.[0].span === record.span) last.push(record);
    else groups.push([record]);
  }
  return groups;
}

class Cursor {
  readonly #pieces: AsyncIterator<Buffer>;
  #ahead = "";
  #position = 0;

  constructor(bytes: AsyncIterable<Buffer>) {
    this.#pieces = bytes[Symbol.asyncIterator]();
  }

  /** The byte text from the last offset up to this one, or to the end. */
  async readTo(offset: number): Promise<string> {
    const length = offset - this.#position;
    while (this.#ahead.length < length) {
      const piece = await this.#pieces.next();
      if (piece.done) break;
      this.#ahead += piece.value.toString("latin1");
    }
    const text = this.#ahead.slice(0, length);
    this.#ahead = this.#ahead.slice(text.length);
    this.#position += text.length;
    return text;
  }
}
