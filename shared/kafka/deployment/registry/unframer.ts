import { messageOf, PapersortError } from "../../../errors.js";
import { avroReader } from "./avro-reader.js";
import type { Fault, Frame, Part, Unframed } from "./frame.js";
import { isAvro, type Schema, type Schemas } from "./schemas.js";

const MOST_READERS_KEPT = 1000;

type Reader = (payload: Buffer) => Unframed;
export type Readers = Map<string, Reader>;

/**
 * Reads the frames of one batch, each by the schema that it was written with. What the registry
 * lacks is remembered for this batch only: its records were all written before the question was
 * asked, but a later one may use a schema that was registered since.
 */
export class Unframer {
  readonly #schemas: Schemas;
  readonly #topic: string;
  readonly #readers: Readers;
  readonly #faults = new Map<string, Fault>();
  #keySchemaIds: (number | undefined)[] | undefined;

  /** `readers` outlives the batch. */
  constructor(schemas: Schemas, readers: Readers, topic: string) {
    this.#schemas = schemas;
    this.#readers = readers;
    this.#topic = topic;
  }

  async unframe({ schema: id, payload }: Frame, part: Part): Promise<Unframed> {
    const subject = `${this.#topic}-${part}`;
    // Two subjects may lie in different contexts, where one id means different schemas.
    const name = `${subject}/${id}`;
    const known = this.#readers.get(name)?.(payload) ?? this.#faults.get(name);
    if (known) return known;
    if (typeof id === "number" && id <= 0) return noSchema(`the registry has no schema ${id}`);

    const found = await this.#schemas.withReferences(id, subject);
    if ("fault" in found) {
      // Every record would be rejected, for a mistake that is not theirs.
      if (found.cause === "denied" && part === "value") throw deniedSubject(subject);
      this.#faults.set(name, found);
      return found;
    }
    if (this.#readers.size >= MOST_READERS_KEPT) this.#readers.clear();
    const reader = readerOf(id, found);
    this.#readers.set(name, reader);
    return reader(payload);
  }

  /** Whether the schema is registered for this topic's keys. It costs one request a batch. */
  async isKeySchema(id: Frame["schema"]): Promise<boolean> {
    if (typeof id !== "number" || id <= 0) return false;
    this.#keySchemaIds ??= (await this.#schemas.versions(`${this.#topic}-key`)).map(({ id }) => id);
    return this.#keySchemaIds.includes(id);
  }
}

function readerOf(id: Frame["schema"], schemas: Schema[]): Reader {
  const own = schemas.at(-1)!;
  if (own.schemaType === "JSON") return (text) => ({ text });
  if (!isAvro(own)) {
    return () => noSchema(`schema ${id} is ${own.schemaType}, and only Avro and JSON can be read`);
  }
  let read: (payload: Buffer) => unknown;
  try {
    const parsed = schemas.map(({ schema }) => JSON.parse(schema));
    // Confluent's serializers write such a payload as it is, without Avro's length.
    if ((parsed.at(-1).type ?? parsed.at(-1)) === "bytes") return (text) => ({ text });
    read = avroReader(parsed);
  } catch (error) {
    return () => noSchema(`schema ${id} is not valid Avro: ${messageOf(error)}`);
  }
  return (payload) => {
    try {
      return { value: read(payload) };
    } catch (error) {
      const fault = `the record does not match its schema ${id}: ${messageOf(error)}`;
      return { fault, cause: "mismatch" };
    }
  };
}

function noSchema(fault: string): Fault {
  return { fault, cause: "no-schema" };
}

function deniedSubject(subject: string): PapersortError {
  const message = `The Schema Registry refused access to ${subject}; let this login read that subject.`;
  return new PapersortError("unavailable", message);
}
