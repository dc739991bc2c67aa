import { createHash } from "node:crypto";
import { type Format, seal, unseal } from "../../../envelope.js";
import { PapersortError } from "../../../errors.js";
import { FORMAT_VERSIONS } from "../../../formats.js";
import type { KafkaRecord } from "../../client/wire/batch-layout.js";
import type { Output } from "../../client/writer.js";
import { controlPlace } from "../control.js";
import type { Attachment } from "./manifest.js";
import { ChainFault, PIECE_BYTES } from "./pieces.js";

/**
 * What is too large for a note on `control` goes before it in pieces, in the same transaction.
 * A piece's key is `attachment/NAME/NUMBER`, and its value an envelope with an empty header.
 *
 * A new attachment takes the keys of the one that it replaces. So compaction keeps just the latest,
 * and removes no piece before a later note has been committed.
 */
const PIECE: Format = { magic: "PSat", version: FORMAT_VERSIONS.attachment };
const KEY_START = "attachment/";

const PUBLISHED_AGAIN: Record<Attachment["name"], string> = {
  weights: "a running trainer publishes them again",
  labels: "start a service with the labels again",
  origin: "start a service from the same model again",
};

const keyOf = (name: string, number: number) => `${KEY_START}${name}/${number}`;

export function describeAttachment(name: Attachment["name"], bytes: Uint8Array): Attachment {
  const hash = createHash("sha256").update(bytes).digest("base64url").slice(0, 22);
  return { name, hash, pieces: Math.ceil(bytes.length / PIECE_BYTES) };
}

/** The pieces, and tombstones for those that only the `replaced` one had. */
export function attach(
  prefix: string,
  { name, pieces }: Attachment,
  bytes: Uint8Array,
  replaced?: Attachment,
): Output[] {
  return Array.from({ length: Math.max(pieces, replaced?.pieces ?? 0) }, (_, number) => {
    const part = bytes.subarray(number * PIECE_BYTES, (number + 1) * PIECE_BYTES);
    const value = number < pieces ? seal(PIECE, {}, [part]) : null;
    return { ...controlPlace(prefix), key: Buffer.from(keyOf(name, number)), value };
  });
}

/** The pieces as they stood at one offset of `control`. */
export class Attachments {
  readonly #pieces: ReadonlyMap<string, Buffer | null>;

  constructor(pieces: ReadonlyMap<string, Buffer | null> = new Map()) {
    this.#pieces = pieces;
  }

  after({ key, value }: KafkaRecord): Attachments {
    const name = String(key);
    if (!name.startsWith(KEY_START)) return this;
    return new Attachments(new Map(this.#pieces).set(name, value));
  }

  /** It throws a `ChainFault` unless these pieces are that very attachment. */
  read(attachment: Attachment): Buffer {
    const bytes = this.find(attachment);
    if (bytes) return bytes;
    const { name, hash } = attachment;
    throw new ChainFault(
      { partition: 0, chain: hash },
      `The model's ${name} on the control topic cannot be read; ${PUBLISHED_AGAIN[name]}.`,
    );
  }

  find({ name, hash, pieces }: Attachment): Buffer | undefined {
    const parts = Array.from({ length: pieces }, (_, number) => this.#bodyOf(keyOf(name, number)));
    const bytes = Buffer.concat(parts.filter((part) => part !== undefined));
    return describeAttachment(name, bytes).hash === hash ? bytes : undefined;
  }

  #bodyOf(key: string): Buffer | undefined {
    const piece = this.#pieces.get(key);
    try {
      return piece ? unseal(PIECE, piece, `The control record ${key}`).body : undefined;
    } catch (error) {
      if (error instanceof PapersortError && error.code === "damaged") return undefined;
      throw error;
    }
  }
}
