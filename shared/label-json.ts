// `JSON.stringify` takes a fifth of the time of labelling a paper, so the usual event is written by
// hand, to the same bytes.

import type { Alternative, LabelEvent } from "./events.js";

const EVENT_KEYS = ["type", "id", "label", "confidence", "alternatives", "given", "model"];
const ALTERNATIVE_KEYS = ["label", "confidence"];
const START = Buffer.from('{"type":"label","id":"');
const ALTERNATIVES = Buffer.from(',"alternatives":[');
const [QUOTE, BACKSLASH, POINT, ZERO] = [0x22, 0x5c, 0x2e, 0x30];
const [COMMA, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x2c, 0x5d, 0x7b, 0x7d];
const LINE_FEED = 0x0a;
const MILLION = 1e6;
/** After each piece, there is room for a confidence and some punctuation. */
const SLACK = 16;
const MOST_PIECES = 10_000;

/** Remembers the bytes of each name with what stands around it. */
function pieces(around: (json: string) => string): (name: string) => Buffer {
  const known = new Map<string, Buffer>();
  return (name) => {
    let piece = known.get(name);
    if (piece) return piece;
    if (known.size === MOST_PIECES) known.clear();
    piece = Buffer.from(around(JSON.stringify(name)));
    known.set(name, piece);
    return piece;
  };
}

const labelPiece = pieces((label) => `"label":${label},"confidence":`);
const givenPiece = pieces((given) => `,"given":${given}`);
const modelPiece = pieces((model) => `,"model":${model}}`);

/** Gathers the JSON of events. */
export class LabelJson {
  #bytes = Buffer.alloc(0);
  #end = 0;

  add(event: object): void {
    const start = this.#end;
    if (isUsual(event) && this.#addUsual(event)) return;
    this.#end = start;
    this.#add(Buffer.from(JSON.stringify(event)));
  }

  addLine(event: object): void {
    this.add(event);
    this.#bytes[this.#end++] = LINE_FEED;
  }

  /** The bytes since the last call. */
  take(): Buffer {
    const taken = Buffer.allocUnsafe(this.#end);
    taken.set(this.#bytes.subarray(0, this.#end));
    this.#end = 0;
    return taken;
  }

  /** Like the next two, it tells whether it could. */
  #addUsual(event: LabelEvent & Alternative): boolean {
    const { alternatives, given } = event;
    this.#add(START);
    if (!this.#addId(event.id) || !this.#addCandidate(event)) return false;
    this.#add(ALTERNATIVES);
    for (let i = 0; i < alternatives.length; i++) {
      const alternative = alternatives[i]!;
      if (i > 0) this.#bytes[this.#end++] = COMMA;
      this.#bytes[this.#end++] = OPEN_BRACE;
      if (!hasKeys(alternative, ALTERNATIVE_KEYS) || !this.#addCandidate(alternative)) return false;
      this.#bytes[this.#end++] = CLOSE_BRACE;
    }
    this.#bytes[this.#end++] = CLOSE_BRACKET;
    if (given !== undefined) this.#add(givenPiece(given));
    this.#add(modelPiece(event.model));
    return true;
  }

  #addId(id: string): boolean {
    const bytes = this.#reserve(id.length);
    let end = this.#end;
    for (let i = 0; i < id.length; i++) {
      const code = id.charCodeAt(i);
      if (code < 0x20 || code > 0x7e || code === QUOTE || code === BACKSLASH) return false;
      bytes[end++] = code;
    }
    bytes[end++] = QUOTE;
    bytes[end++] = COMMA;
    this.#end = end;
    return true;
  }

  #addCandidate({ label, confidence }: Alternative): boolean {
    const millionths = Math.round(confidence * MILLION);
    const isPlain = millionths / MILLION === confidence && millionths >= 0 && millionths < MILLION;
    if (!isPlain) return false;
    this.#add(labelPiece(label));
    const bytes = this.#bytes;
    let end = this.#end;
    bytes[end++] = ZERO;
    if (millionths > 0) bytes[end++] = POINT;
    for (let rest = millionths | 0; rest > 0; rest = (rest % 100_000) * 10) {
      bytes[end++] = ZERO + ((rest / 100_000) | 0);
    }
    this.#end = end;
    return true;
  }

  #add(piece: Uint8Array): void {
    this.#reserve(piece.length).set(piece, this.#end);
    this.#end += piece.length;
  }

  #reserve(length: number): Buffer {
    const needed = this.#end + length + SLACK;
    if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * needed);
    return this.#bytes;
  }
}

function isUsual(event: object): event is LabelEvent & Alternative {
  return hasKeys(event, EVENT_KEYS) && (event as LabelEvent).type === "label";
}

/** In this order, and no others. "given" may be missing. */
function hasKeys(object: object, keys: readonly string[]): boolean {
  let place = 0;
  for (const key in object) {
    if (key !== "given" && keys[place] === "given") place++;
    if (key !== keys[place++]) return false;
  }
  return place === keys.length;
}
