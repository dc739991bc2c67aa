import { Kernel } from "../../../shared/wasm.js";
import type { JsonObject } from "../formats/draft.js";
import * as Tape from "./tape.js";

interface Functions {
  prepare(): void;
  recordAt(): number;
  tapeAt(): number;
  textsAt(): number;
  shortTextsAt(): number;
  forgetKeys(): void;
  parse(length: number): number;
}

/** The place of the object's own entry. */
export const ROOT = Tape.ENTRY_LENGTH;

/**
 * Parses one object at a time to a tape, and builds values from any place on it. They are what
 * `JSON.parse` gives, only sooner. The kernel's memory is allocated once, so its views stay good.
 */
class JsonParser {
  readonly tape: Int32Array;
  /** Where the texts start in the kernel's memory. */
  readonly textsAt: number;
  readonly #kernel = new Kernel<Functions>("services/ingest/json");
  readonly #record: number;
  readonly #shortTextsAt: number;
  readonly #keys: (string | undefined)[] = Array(2 ** Tape.KEY_SLOT_BITS).fill(undefined);
  #shortTexts: string | undefined;

  constructor() {
    const { call } = this.#kernel;
    call.prepare();
    this.#record = call.recordAt();
    this.textsAt = call.textsAt();
    this.#shortTextsAt = call.shortTextsAt();
    this.tape = this.#kernel.ints.subarray(call.tapeAt() / 4);
  }

  /**
   * Takes one object in valid UTF-8. It refuses anything else, and the very long, deep or odd, which
   * are then for `JSON.parse` to judge.
   */
  parse({ buffer, byteOffset }: Uint8Array, start: number, end: number): boolean {
    if (end - start > Tape.LONGEST_RECORD) return false;
    const { bytes, call } = this.#kernel;
    if (this.tape[3] === Tape.MOST_KEYS) {
      call.forgetKeys();
      this.#keys.fill(undefined);
    }
    bytes.set(new Uint8Array(buffer, byteOffset + start, end - start), this.#record);
    this.#shortTexts = undefined;
    return call.parse(end - start) !== 0;
  }

  /** All of the record's texts, end to end. */
  get texts(): Uint8Array {
    return new Uint8Array(this.#kernel.ints.buffer, this.textsAt, this.tape[1]! - this.textsAt);
  }

  /** The place of the entry after a value. */
  after(at: number): number {
    const tag = this.tape[at];
    return tag === Tape.ARRAY || tag === Tape.OBJECT ? this.tape[at + 2]! : at + Tape.ENTRY_LENGTH;
  }

  valueAt(at: number): unknown {
    const { tape } = this;
    switch (tape[at]) {
      case Tape.SHORT_TEXT:
        this.#shortTexts ??= this.#kernel.bytes.toString("latin1", this.#shortTextsAt, tape[2]);
        return this.#shortTexts.slice(tape[at + 3], tape[at + 3]! + tape[at + 2]! - tape[at + 1]!);
      case Tape.ASCII_TEXT:
      case Tape.UTF8_TEXT:
        return this.textAt(at);
      case Tape.ARRAY:
        return this.#arrayAt(at);
      case Tape.OBJECT:
        return this.objectAt(at);
      case Tape.NULL:
        return null;
      case Tape.SMALL_INTEGER:
        return tape[at + 1];
      case Tape.NUMBER:
        return Number(this.textAt(at));
      default:
        return tape[at + 1] === 1;
    }
  }

  textAt(at: number): string {
    const { tape } = this;
    const encoding = tape[at]! < Tape.UTF8_TEXT ? "latin1" : "utf8";
    return this.#kernel.bytes.toString(encoding, tape[at + 1], tape[at + 2]);
  }

  keyAt(at: number): string {
    if (this.tape[at] !== Tape.KEY) return this.textAt(at);
    const slot = this.tape[at + 3]!;
    this.#keys[slot] ??= this.textAt(at);
    return this.#keys[slot];
  }

  objectAt(start: number): JsonObject {
    const object: JsonObject = {};
    for (let key = start + Tape.ENTRY_LENGTH, end = this.after(start); key < end; ) {
      const value = key + Tape.ENTRY_LENGTH;
      object[this.keyAt(key)] = this.valueAt(value);
      key = this.after(value);
    }
    return object;
  }

  #arrayAt(start: number): unknown[] {
    const array = new Array<unknown>(this.tape[start + 1]!);
    for (let i = 0, at = start + Tape.ENTRY_LENGTH; i < array.length; i++, at = this.after(at)) {
      array[i] = this.valueAt(at);
    }
    return array;
  }
}

export type { JsonParser };

let parser: JsonParser | undefined;

/** This thread's. */
export function jsonParser(): JsonParser {
  parser ??= new JsonParser();
  return parser;
}
