import { PAGE_LISTS, PAGE_WRAPPER, PAPER_KEYS } from "../../formats/page.js";
import { MAX_JSON_DEPTH } from "../limits.js";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  type Emit,
  type Framer,
  LINE_FEED,
  lineEnd,
  NEED_MORE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
  TAB,
} from "./framer.js";

const COLON = 0x3a;
const SLASH = 0x2f;
const HASH = 0x23;
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

/** What encloses the place being read: a list of records, or the rest of the page around one. */
type Enclosure = "list" | "page";

/**
 * Records of JSON in any layout: one huge array, API pages, or values one after another. It only
 * matches brackets, and leaves the checking to `JSON.parse`. A broken record ends where a line
 * opens an object no further indented than the record was, so it costs only itself.
 */
export class JsonFramer implements Framer {
  readonly #open: Enclosure[] = [];
  /** The indentation of the current line. */
  #indent = 0;
  #inIndent = true;

  scan(bytes: Buffer, atEnd: boolean, emit: Emit): number {
    let at = 0;
    while (at < bytes.length) {
      const next = this.#step(bytes, at, atEnd, emit);
      if (next === NEED_MORE) break;
      at = next;
    }
    return at;
  }

  cutShort(): boolean {
    return this.#open.length > 0;
  }

  #step(bytes: Buffer, at: number, atEnd: boolean, emit: Emit): number {
    const byte = bytes[at]!;
    if (byte === LINE_FEED) {
      this.#indent = 0;
      this.#inIndent = true;
    } else if (byte !== SPACE && byte !== TAB) this.#inIndent = false;
    else if (this.#inIndent) this.#indent++;
    if (byte <= SPACE || byte === COMMA || BYTE_ORDER_MARK.includes(byte)) return at + 1;

    if (this.#open.at(-1) === "page") return this.#skipPage(bytes, at);
    if (byte === OPEN_BRACKET && this.#open.length < MAX_JSON_DEPTH) {
      this.#open.push("list");
      return at + 1;
    }
    if (byte === CLOSE_BRACKET && this.#open.pop()) return at + 1;
    // Inside a list, a record that the input's end interrupts is reported as a file cut short.
    const last = atEnd && this.#open.length === 0;
    if (byte === OPEN_BRACE || byte === OPEN_BRACKET) return this.#record(bytes, at, last, emit);
    const end = scalarEnd(bytes, at);
    if (end === bytes.length && !last) return NEED_MORE;
    emit(at, end);
    return end;
  }

  #skipPage(bytes: Buffer, at: number): number {
    const byte = bytes[at];
    if (byte === QUOTE) {
      const end = stringEnd(bytes, at);
      return end === bytes.length ? NEED_MORE : end + 1;
    }
    if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) this.#open.pop();
    if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      // Past the limit the bytes pile up unread, until the limit on a record's size refuses them.
      if (this.#open.length > 2 * MAX_JSON_DEPTH) return NEED_MORE;
      this.#open.push("page");
    }
    return at + 1;
  }

  /** Emits the record at `start`, or steps into its list if it turns out to be a page. */
  #record(bytes: Buffer, start: number, last: boolean, emit: Emit): number {
    let depth = 0;
    let mayBePage = true;
    let key = "";
    let outerKey = "";
    // Without any indentation, an object that opens a line may well be a part of this one.
    let unindented = false;
    let previous = 0;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at]!;
      if (byte === QUOTE) {
        const end = stringEnd(bytes, at);
        if (mayBePage && depth <= 2 && previous !== COLON) {
          key = bytes.toString("latin1", at + 1, Math.min(end, at + 32));
          if (depth === 1) outerKey = key;
          if (depth === 1 && PAPER_KEYS.has(key)) mayBePage = false;
        }
        at = bytes[end] === LINE_FEED ? end - 1 : end;
      } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        const atPageLevel = depth === 1 || (depth === 2 && outerKey === PAGE_WRAPPER);
        if (mayBePage && byte === OPEN_BRACKET && atPageLevel && PAGE_LISTS.has(key)) {
          this.#open.push(...Array<Enclosure>(depth).fill("page"), "list");
          return at + 1;
        }
        depth++;
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        if (--depth === 0) {
          emit(start, at + 1);
          return at + 1;
        }
      } else if (byte === LINE_FEED) {
        let next = at + 1;
        while (bytes[next] === SPACE || bytes[next] === TAB) next++;
        const outdented = next - at - 1 <= this.#indent;
        if (depth === 1 && previous === OPEN_BRACE) unindented = outdented;
        if (outdented && opensRecord(bytes, next, previous, unindented)) {
          emit(start, at);
          return at;
        }
        at = next - 1;
      }
      if (byte > SPACE) previous = byte;
    }
    if (!last) return NEED_MORE;
    emit(start, bytes.length);
    return bytes.length;
  }
}

function opensRecord(bytes: Buffer, from: number, previous: number, unindented: boolean): boolean {
  let at = from;
  while (bytes[at] === COMMA || bytes[at] === SPACE) at++;
  if (bytes[at] !== OPEN_BRACE) return false;
  const valueIsDue =
    (at > from && previous !== OPEN_BRACE) || [COMMA, COLON, OPEN_BRACKET].includes(previous);
  return !(unindented && valueIsDue);
}

/** The offset of a string's closing quote, or of the line end or input end that cuts it short. */
export function stringEnd(bytes: Buffer, open: number): number {
  for (let at = open + 1; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE || byte === LINE_FEED) return at;
    if (byte === BACKSLASH && bytes[at + 1] !== LINE_FEED) at++;
  }
  return bytes.length;
}

/** The end of something that stands where a record should, and is not an object. */
function scalarEnd(bytes: Buffer, start: number): number {
  if (bytes[start] === SLASH || bytes[start] === HASH) return lineEnd(bytes, start, true);
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      at = stringEnd(bytes, at);
      if (bytes[at] === LINE_FEED) return at;
    } else if (at > start && (byte === COMMA || byte === LINE_FEED || byte === CLOSE_BRACKET)) {
      return at;
    }
  }
  return bytes.length;
}
