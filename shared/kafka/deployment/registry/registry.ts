import { readFileSync } from "node:fs";
import { messageOf, option, PapersortError } from "../../../errors.js";
import { packageFile } from "../../../package-file.js";
import type { RegistryOptions } from "../options.js";
import { avroWriter, type Encode, nearestWriter } from "./avro-writer.js";
import { Connection, ErrorAnswer } from "./connection.js";
import { Schemas } from "./schemas.js";
import { type Readers, Unframer } from "./unframer.js";

export type SchemaName = "paper" | "label-event" | "cluster-event";

/** No permission, read-only, incompatible, and read-only or invalid. */
const WILL_NOT_REGISTER = [401, 403, 405, 409, 422];

/** A Schema Registry. When it gives no clear answer, calls throw an `Outage` and judge no record. */
export class Registry {
  readonly #connection: Connection;
  readonly #schemas: Schemas;
  readonly #readers: Readers = new Map();

  constructor(options: RegistryOptions) {
    this.#connection = new Connection(options);
    this.#schemas = new Schemas(this.#connection);
  }

  /** For one batch of a topic's records, once it has been fetched. */
  unframer(topic: string): Unframer {
    return new Unframer(this.#schemas, this.#readers, topic);
  }

  /**
   * Writes a topic's values with one of papersort's schemas:
   *
   * 1. Look it up, which needs only the right to read.
   * 2. If it is not there, register it.
   * 3. If that is refused, make do with a version that is there, such as an earlier release's.
   */
  async encoder(topic: string, name: SchemaName): Promise<Encode> {
    const connection = this.#connection;
    const file = `schemas/${name}.avsc`;
    const schema = readFileSync(packageFile(file), "utf8");
    const subject = `${topic}-value`;

    const found = await connection.ask((it) => it.getId(subject, { schema }), Number.isInteger);
    if (!(found instanceof ErrorAnswer)) return avroWriter(found, schema);
    if (found.status === 401) throw connection.failure(found);

    const added = await connection.ask((it) => it.register(subject, { schema }), Number.isInteger);
    if (!(added instanceof ErrorAnswer)) return avroWriter(added, schema);
    if (!WILL_NOT_REGISTER.includes(added.status)) throw connection.failure(added);

    const remedy =
      added.status === 409
        ? `relax that subject's compatibility, or use another ${option("prefix")}`
        : "have that file registered under that subject, or let this login register it";
    const unfit = (why: string) =>
      new PapersortError(
        "settings",
        `${connection.name} refuses ${file} for ${subject} (${added.message}), and ${why}; ${remedy}.`,
      );
    const write = nearestWriter(schema, await this.#schemas.versions(subject));
    if (!write) throw unfit("shows no version there that could stand in for it");
    return (value) => {
      try {
        return write(value);
      } catch (error) {
        throw unfit(`the version there cannot hold a record (${messageOf(error)})`);
      }
    };
  }
}
