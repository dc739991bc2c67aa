import { Kernel } from "../../../shared/wasm.js";
import type { JsonObject } from "../formats/draft.js";
import * as Tape from "./tape.js";

interface Functions {
  prepare(): void;
  recordAt(): number;
  tapeAt(): number;
  shortTextsAt(): number;
  parse(length: number): number;
}

/** Builds values from the kernel's tape. Its memory is allocated once, so its views stay good. */
class ObjectParser {
  readonly #kernel = new Kernel<Functions>("services/ingest/json");
  readonly #record: number;
  readonly #shortTextsAt: number;
  readonly #tape: Int32Array;
  readonly #keys: string[] = Array(2 ** Tape.KEY_SLOT_BITS).fill("");
  #shortTexts = "";
  #at = 0;

  constructor() {
    const { call } = this.#kernel;
    call.prepare();
    this.#record = call.recordAt();
    this.#shortTextsAt = call.shortTextsAt();
    this.#tape = this.#kernel.ints.subarray(call.tapeAt() / 4);
  }

  parse(source: Buffer, start: number, end: number): JsonObject | undefined {
    const { bytes, call } = this.#kernel;
    source.copy(bytes, this.#record, start, end);
    const shortTextsEnd = call.parse(end - start);
    if (shortTextsEnd === 0) return undefined;
    this.#shortTexts = bytes.toString("latin1", this.#shortTextsAt, shortTextsEnd);
    this.#at = Tape.ENTRY_LENGTH;
    return this.#object(this.#tape[1]!);
  }

  #value(): unknown {
    const tag = this.#tape[this.#at]!;
    const first = this.#tape[this.#at + 1]!;
    const second = this.#tape[this.#at + 2]!;
    this.#at += Tape.ENTRY_LENGTH;
    switch (tag) {
      case Tape.SHORT_TEXT:
        return this.#shortTexts.slice(first, second);
      case Tape.ASCII_TEXT:
        return this.#kernel.bytes.toString("latin1", first, second);
      case Tape.ARRAY:
        return this.#array(first);
      case Tape.OBJECT:
        return this.#object(first);
      case Tape.NULL:
        return null;
      case Tape.SMALL_INTEGER:
        return first;
      case Tape.UTF8_TEXT:
        return this.#kernel.bytes.toString("utf8", first, second);
      case Tape.NUMBER:
        return Number(this.#kernel.bytes.toString("latin1", first, second));
      default:
        return first === 1;
    }
  }

  #array(length: number): unknown[] {
    const array = new Array<unknown>(length);
    for (let i = 0; i < length; i++) array[i] = this.#value();
    return array;
  }

  #object(size: number): JsonObject {
    const object: JsonObject = {};
    for (let i = 0; i < size; i++) object[this.#key()] = this.#value();
    return object;
  }

  #key(): string {
    const tag = this.#tape[this.#at]!;
    const slot = this.#tape[this.#at + 1]!;
    if (tag !== Tape.KNOWN_KEY && tag !== Tape.NEW_KEY) return this.#value() as string;
    this.#at += Tape.ENTRY_LENGTH;
    if (tag === Tape.NEW_KEY) this.#keys[slot] = this.#value() as string;
    return this.#keys[slot]!;
  }
}

let parser: ObjectParser | undefined;

/**
 * What `JSON.parse` makes of one object in valid UTF-8, only sooner. It gives undefined for
 * anything else, and for the very long, deep or odd, which are then for `JSON.parse` to judge.
 */
export function parseObject(bytes: Buffer, start: number, end: number): JsonObject | undefined {
  if (end - start > Tape.LONGEST_RECORD) return undefined;
  parser ??= new ObjectParser();
  return parser.parse(bytes, start, end);
}
