import { option, PapersortError } from "../../../shared/errors.js";
import { JSON_CELLS } from "../formats/row.js";
import { DIALECTS } from "../formats/tagged/dialects.js";
import { VOCABULARIES } from "../formats/xml/vocabularies.js";
import { decodeRecord } from "./encoding.js";
import { bibtexFramer } from "./framing/bibtex.js";
import { type Framer, framerOfLines, LINE_FEED } from "./framing/framer.js";
import { JsonFramer } from "./framing/json.js";
import { tableFramer } from "./framing/table.js";
import { taggedFramer } from "./framing/tagged.js";
import { XmlFramer } from "./framing/xml.js";
import type { Layout } from "./layout.js";
import {
  MAX_BIBTEX_STRINGS_BYTES,
  MAX_RECORD_BYTES,
  MAX_UNENDED_BYTES,
  MEGABYTE,
} from "./limits.js";

const CHUNK_BYTES = MEGABYTE;

export interface Records {
  /** UTF-8 as a rule. It owns its ArrayBuffer, which can therefore be transferred to a worker. */
  bytes: Uint8Array;
  /** Three numbers a record: its start and end in `bytes`, and the line that it starts on. */
  spans: Float64Array;
  /** Where `bytes` start in the source, once that is UTF-8 without a byte-order mark. */
  offset?: number;
  layout: Layout;
}

function framerFor(layout: Layout): Framer {
  switch (layout.format) {
    case "json":
      return new JsonFramer();
    case "bibtex":
      return bibtexFramer;
    case "tagged":
      return taggedFramer(DIALECTS[layout.dialect]);
    case "xml":
      return new XmlFramer(VOCABULARIES[layout.vocabulary]);
    case "table":
      if (layout.delimiter === JSON_CELLS) return framerOfLines();
      return tableFramer(
        layout.delimiter.charCodeAt(0),
        layout.header.length,
        layout.added?.length,
      );
    default:
      return framerOfLines();
  }
}

/** Gathers the pieces of one source and cuts them into runs of whole records. */
export class Cutter {
  readonly #name: string;
  readonly #layout: Layout;
  readonly #framer: Framer;
  readonly #mostUnended: number;
  #pieces: Buffer[] = [];
  #length = 0;
  /** The length of the unfinished record that the last cut left over. */
  leftOver = 0;
  /** The bytes that were passed over since the last record. */
  #passedOver = 0;
  #line: number;
  #offset: number;
  readonly #strings: string[] = [];
  #stringBytes = 0;

  constructor(name: string, layout: Layout, firstLine: number, offset = 0) {
    this.#name = name;
    this.#layout = layout;
    this.#framer = framerFor(layout);
    // XML is scanned as text, which takes as much memory again.
    this.#mostUnended = layout.format === "xml" ? MAX_UNENDED_BYTES / 2 : MAX_UNENDED_BYTES;
    this.#line = firstLine;
    this.#offset = offset;
  }

  add(piece: Buffer): void {
    this.#pieces.push(piece);
    this.#length += piece.length;
  }

  get hasNews(): boolean {
    return this.#length > this.leftOver;
  }

  /** A long record is scanned again only when it has doubled, which keeps the work linear. */
  get isFull(): boolean {
    return this.#length >= Math.min(Math.max(CHUNK_BYTES, 2 * this.leftOver), this.#mostUnended);
  }

  cut(atEnd: boolean): Records {
    const bytes = Buffer.allocUnsafeSlow(this.#length);
    let filled = 0;
    for (const piece of this.#pieces) filled += piece.copy(bytes, filled);

    let lineFeed = bytes.indexOf(LINE_FEED);
    const lineAt = (offset: number) => {
      for (; lineFeed >= 0 && lineFeed < offset; this.#line++) {
        lineFeed = bytes.indexOf(LINE_FEED, lineFeed + 1);
      }
      return this.#line;
    };
    const layout =
      this.#layout.format === "bibtex"
        ? { ...this.#layout, strings: [...this.#strings] }
        : this.#layout;
    const spans: number[] = [];
    const used = this.#framer.scan(bytes, atEnd, (start, end) => {
      spans.push(start, end, lineAt(start));
      if (layout.format === "bibtex") this.#keepIfString(bytes.subarray(start, end));
    });
    lineAt(used);
    const offset = this.#offset;
    this.#offset += used;
    this.#passedOver = spans.length > 0 ? 0 : this.#passedOver + used;

    // Bytes that are handed over may be transferred away, so what is left over is copied.
    const handedOver = spans.length > 0;
    this.#pieces = [handedOver ? Buffer.from(bytes.subarray(used)) : bytes.subarray(used)];
    this.#length = bytes.length - used;
    this.leftOver = this.#length;
    return {
      bytes: handedOver ? new Uint8Array(bytes.buffer, 0, used) : new Uint8Array(0),
      spans: Float64Array.from(spans),
      offset,
      layout,
    };
  }

  /** Entries in any later chunk may use a BibTeX `@string`. */
  #keepIfString(entry: Buffer): void {
    if (!/^@\s*string\b/i.test(entry.toString("latin1", 0, 16))) return;
    this.#stringBytes += entry.length;
    if (this.#stringBytes > MAX_BIBTEX_STRINGS_BYTES) {
      const fault = `the @string entries pass the limit of ${MAX_BIBTEX_STRINGS_BYTES / MEGABYTE} MB`;
      throw new PapersortError("limit", `${this.#name}:${this.#line}: ${fault}; split the file.`);
    }
    this.#strings.push(decodeRecord(entry) ?? "");
  }

  /** Throws if the source cannot go on, or should not have ended, after the last cut. */
  check(atEnd: boolean): void {
    const place = `${this.#name}:${this.#line}`;
    if (this.leftOver >= this.#mostUnended) {
      throw new PapersortError(
        "limit",
        `${place}: this record has not ended after ${this.#mostUnended / MEGABYTE} MB, and the limit is ${MAX_RECORD_BYTES / MEGABYTE} MB; check the file's line ends, or name its format with ${option("inputFormat")}.`,
      );
    }
    if (this.#layout.format === "xml" && this.#passedOver >= this.#mostUnended) {
      const fault = `the XML passes the limit of ${this.#mostUnended / MEGABYTE} MB without a record`;
      throw new PapersortError("limit", `${place}: ${fault}; check the file.`);
    }
    if (atEnd && this.#framer.cutShort?.()) {
      const fault =
        this.#layout.format === "xml"
          ? "the XML ends before its outermost element is closed"
          : "the JSON ends before its list is closed";
      throw new PapersortError(
        "input",
        `${place}: ${fault}, so the file is cut short and only the records before that point were read; download or copy it again.`,
      );
    }
  }
}
