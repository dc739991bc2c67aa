import { readFileSync } from "node:fs";
import {
  type SchemaInfo,
  SchemaRegistryClient,
} from "@confluentinc/schemaregistry/dist/schemaregistry-client.js";
import { messageOf, option, PapersortError } from "../../../errors.js";
import { packageFile } from "../../../package-file.js";
import type { RegistryOptions } from "../../client/options.js";
import { Outage } from "../../client/outage.js";
import { type AvroType, compileAvro } from "./avro.js";
import { FRAME_BYTES, frameFor, schemaIdOf, type Unframed } from "./frame.js";

export type SchemaName = "paper" | "label-event" | "cluster-event";

const TIMEOUT_MS = 10_000;
const SCHEMA_NOT_FOUND = 40403;
const REFUSED_CREDENTIALS = [401, 403];
const REFUSED_SCHEMA = [409, 422];
const MOST_SCHEMAS_KEPT = 1000;

type Reader = (payload: Buffer) => Unframed;

/** A Schema Registry. When it gives no clear answer, calls throw an `Outage` and judge no record. */
export class Registry {
  readonly #url: string;
  readonly #client: SchemaRegistryClient;
  readonly #readers = new Map<number, Reader>();

  constructor({ url, username, password = "" }: RegistryOptions) {
    this.#url = url;
    this.#client = new SchemaRegistryClient({
      baseURLs: [url],
      maxRetries: 0,
      createAxiosDefaults: { timeout: TIMEOUT_MS },
      basicAuthCredentials: username
        ? { credentialsSource: "USER_INFO", userInfo: `${username}:${password}` }
        : undefined,
    });
  }

  /** Registers one of papersort's schemas for a topic's values, and gives its encoder. */
  async encoder(topic: string, name: SchemaName): Promise<(value: object) => Buffer> {
    const schema = readFileSync(packageFile(`schemas/${name}.avsc`), "utf8");
    const subject = `${topic}-value`;
    const id = await this.#client.register(subject, { schema }).catch((error) => {
      if (!REFUSED_SCHEMA.includes(numberIn(error, "status"))) throw this.#explain(error);
      throw new PapersortError(
        "settings",
        `The registry refuses schemas/${name}.avsc for ${subject} (${messageOf(error)}); relax that subject's compatibility, or use another ${option("prefix")}.`,
      );
    });
    if (!Number.isInteger(id)) throw this.#explain(new Error("its answer holds no schema id"));
    const frame = frameFor(id);
    const type = compileAvro(schema);
    return (value) => Buffer.concat([frame, type.toBuffer(value)]);
  }

  /** Reads a framed record by its writer's schema, so older and newer schemas need nothing more. */
  async unframe(bytes: Buffer, subject: string): Promise<Unframed> {
    const id = schemaIdOf(bytes);
    const reader = this.#readers.get(id) ?? (await this.#readerFor(id, subject));
    return reader(bytes.subarray(FRAME_BYTES));
  }

  async #readerFor(id: number, subject: string): Promise<Reader> {
    let schemas: SchemaInfo[];
    try {
      schemas = await this.#withReferences(await this.#client.getBySubjectAndId(subject, id));
    } catch (error) {
      if (numberIn(error, "errorCode") !== SCHEMA_NOT_FOUND) throw this.#explain(error);
      // Not kept: the id may be given out later.
      return () => ({ fault: `the registry has no schema ${id}` });
    }
    if (this.#readers.size >= MOST_SCHEMAS_KEPT) this.#readers.clear();
    const reader = readerOf(id, schemas);
    this.#readers.set(id, reader);
    return reader;
  }

  /** A schema after all that it refers to. */
  async #withReferences(info: SchemaInfo, seen = new Set<string>()): Promise<SchemaInfo[]> {
    if (typeof info.schema !== "string") {
      // The client has cached this answer, which came from something other than a registry.
      this.#client.clearCaches();
      throw new Error("its answer holds no schema");
    }
    const schemas: SchemaInfo[] = [];
    for (const { name, subject, version } of info.references ?? []) {
      if (seen.has(name)) continue;
      const referred = await this.#client.getSchemaMetadata(subject, version, true);
      schemas.push(...(await this.#withReferences(referred, seen.add(name))));
    }
    return [...schemas, info];
  }

  #explain(error: unknown): PapersortError {
    const registry = `The Schema Registry at ${this.#url}`;
    if (REFUSED_CREDENTIALS.includes(numberIn(error, "status"))) {
      const remedy = `check ${option("registry.username")} and PAPERSORT_REGISTRY_PASSWORD`;
      return new PapersortError("unavailable", `${registry} refused access; ${remedy}.`);
    }
    return new Outage(`${registry} cannot be used (${messageOf(error)}); check that it runs.`);
  }
}

function readerOf(id: number, schemas: SchemaInfo[]): Reader {
  const { schemaType = "AVRO" } = schemas.at(-1)!;
  if (schemaType === "JSON") return (json) => ({ json });
  if (schemaType !== "AVRO") {
    return () => ({ fault: `schema ${id} is ${schemaType}, and only Avro and JSON can be read` });
  }
  let type: AvroType;
  try {
    const named = {};
    type = schemas.map(({ schema }) => compileAvro(schema, named)).at(-1)!;
  } catch (error) {
    return () => ({ fault: `schema ${id} is not valid Avro: ${messageOf(error)}` });
  }
  return (payload) => {
    try {
      return { value: type.fromBuffer(payload) };
    } catch (error) {
      return { fault: `the record does not match its schema ${id}: ${messageOf(error)}` };
    }
  };
}

function numberIn(error: unknown, field: "status" | "errorCode"): number {
  return error instanceof Error ? Number(Reflect.get(error, field)) : Number.NaN;
}
