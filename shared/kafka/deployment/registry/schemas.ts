import { type Connection, ErrorAnswer } from "./connection.js";
import type { Fault, Frame } from "./frame.js";

const SUBJECT_NOT_FOUND = 40401;
const NOT_FOUND = [SUBJECT_NOT_FOUND, 40402, 40403];
/** How long a registry that otherwise works may fail on one schema, before that schema is given up. */
const FAILING_SCHEMA_MS = 60_000;
const MOST_FAILING_KEPT = 1000;

export interface Schema {
  schema: string;
  schemaType?: string;
  references?: { subject: string; version: number }[];
}

export type Version = Schema & { id?: number };

export const isAvro = ({ schemaType }: Schema) => (schemaType ?? "AVRO") === "AVRO";
const holdsSchema = ({ schema }: Schema) => typeof schema === "string";

/**
 * Fetches schemas, and tells a failure that concerns one schema from one that concerns the registry.
 * The first is a `Fault`, which costs one record. The second throws, and no record is judged.
 */
export class Schemas {
  readonly #connection: Connection;
  readonly #failingSince = new Map<string, number>();

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** A schema, after all that it refers to. */
  async withReferences(id: Frame["schema"], subject: string): Promise<Schema[] | Fault> {
    const root = await this.#fetch(`schema ${id}`, subject, () =>
      this.#connection.ask(
        (client) =>
          typeof id === "string" ? client.getByGuid(id) : client.getBySubjectAndId(subject, id),
        holdsSchema,
      ),
    );
    if ("fault" in root) return root;
    return isAvro(root) ? this.#follow(root, subject, new Set()) : [root];
  }

  /** A subject's versions, newest first. There are none if we may not read it. */
  async versions(subject: string): Promise<Version[]> {
    const numbers = await this.#versionNumbers(subject);
    if (numbers instanceof ErrorAnswer && numbers.status === 403) return [];
    if (numbers instanceof ErrorAnswer) throw this.#connection.failure(numbers);
    const versions: Version[] = [];
    for (const number of numbers.toSorted((a, b) => b - a)) {
      const version = await this.#version(subject, number, subject);
      if (!("fault" in version)) versions.push(version);
    }
    return versions;
  }

  async #follow(schema: Schema, home: string, seen: Set<string>): Promise<Schema[] | Fault> {
    const all: Schema[] = [];
    for (const { subject, version } of schema.references ?? []) {
      const name = `${subject}/${version}`;
      if (seen.has(name)) continue;
      const referred = await this.#version(subject, version, home);
      const more =
        "fault" in referred ? referred : await this.#follow(referred, home, seen.add(name));
      if ("fault" in more) return more;
      all.push(...more);
    }
    return [...all, schema];
  }

  #version(subject: string, version: number, home: string): Promise<Version | Fault> {
    return this.#fetch(`version ${version} of ${subject}`, home, () =>
      this.#connection.ask(
        (client) => client.getSchemaMetadata(subject, version, true),
        holdsSchema,
      ),
    );
  }

  async #versionNumbers(subject: string): Promise<number[] | ErrorAnswer> {
    const list = await this.#connection.ask((it) => it.getAllVersions(subject), Array.isArray);
    return list instanceof ErrorAnswer && list.code === SUBJECT_NOT_FOUND ? [] : list;
  }

  /** `home` is the subject of the record's own topic. */
  async #fetch(
    what: string,
    home: string,
    request: () => Promise<Version | ErrorAnswer>,
  ): Promise<Version | Fault> {
    const failingSince = this.#failingSince.get(what) ?? Date.now();
    this.#failingSince.delete(what);
    let answer = await request();
    if (
      answer instanceof ErrorAnswer &&
      !NOT_FOUND.includes(answer.code) &&
      answer.status !== 401
    ) {
      // Some registries answer 403 or a bare 404 for an id that they lack, and so does a proxy for
      // all ids. A request that must succeed tells which it is.
      const check = await this.#versionNumbers(home);
      if (check instanceof ErrorAnswer && check.status === 403 && answer.status === 403) {
        return { fault: `this login may not read ${home} in the registry`, cause: "denied" };
      }
      if (check instanceof ErrorAnswer) throw this.#connection.failure(check);
      answer = await request();
    }
    if (!(answer instanceof ErrorAnswer)) return answer;

    if (NOT_FOUND.includes(answer.code)) {
      return { fault: `the registry has no ${what}`, cause: "no-schema" };
    }
    if (answer.status >= 500) {
      if (this.#failingSince.size >= MOST_FAILING_KEPT) this.#failingSince.clear();
      this.#failingSince.set(what, failingSince);
    }
    const mayPass = answer.status >= 500 && Date.now() - failingSince < FAILING_SCHEMA_MS;
    if (mayPass || answer.status === 401) throw this.#connection.failure(answer);
    return { fault: `the registry does not give ${what} (${answer.message})`, cause: "no-schema" };
  }
}
