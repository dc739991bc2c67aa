import { AvroCursor } from "./avro-cursor.js";
import { type Annotations, bytesMeaning, integerMeaning } from "./avro-logical.js";

type Read = (cursor: AvroCursor) => unknown;

interface Definition extends Annotations {
  type?: unknown;
  name?: string;
  namespace?: string;
  fields?: { name: string; type: unknown }[];
  symbols?: string[];
  items?: unknown;
  values?: unknown;
  size?: number;
}

/**
 * Reads anyone's Avro into the values that JSON would have held. The last schema is the payload's,
 * and those before it define the names that it refers to.
 *
 * avsc does not serve here. It refuses schemas that registries accept, over defaults and names that
 * play no part in reading; it wraps some unions; and it trusts the lengths that a record claims.
 */
export function avroReader(schemas: unknown[]): (payload: Buffer) => unknown {
  const compiler = new Compiler();
  const read = schemas.map((schema) => compiler.compile(schema, "")).at(-1)!;
  return (payload) => {
    const cursor = new AvroCursor(payload);
    const value = read(cursor);
    if (!cursor.isAtEnd) throw new Error("it has bytes left over");
    return value;
  };
}

class Compiler {
  readonly #named = new Map<string, Read>();

  compile(schema: unknown, namespace: string): Read {
    if (Array.isArray(schema)) {
      const branches = schema.map((branch) => this.compile(branch, namespace));
      return (cursor) => choose(branches, cursor)(cursor);
    }
    const definition = (typeof schema === "string" ? { type: schema } : schema) as Definition;
    const { type } = definition;
    switch (type) {
      case "null":
        return () => null;
      case "boolean":
        return (cursor) => cursor.byte() !== 0;
      case "int":
      case "long": {
        const meaning = integerMeaning(definition);
        return meaning ? (cursor) => meaning(cursor.long()) : (cursor) => cursor.long();
      }
      case "float":
        return (cursor) => cursor.fixed(4).readFloatLE();
      case "double":
        return (cursor) => cursor.fixed(8).readDoubleLE();
      case "string":
        return (cursor) => cursor.string();
      case "bytes": {
        const meaning = bytesMeaning(definition);
        return (cursor) => meaning(cursor.bytes());
      }
      case "array": {
        const readItem = this.compile(definition.items, namespace);
        return (cursor) => readBlocks(cursor, readItem);
      }
      case "map": {
        const readValue = this.compile(definition.values, namespace);
        const readEntry = (cursor: AvroCursor) => [cursor.string(), readValue(cursor)];
        return (cursor) => Object.fromEntries(readBlocks(cursor, readEntry));
      }
      case "fixed": {
        const meaning = bytesMeaning(definition);
        const size = Math.trunc(definition.size ?? 0);
        return this.#define(definition, namespace, (cursor) => meaning(cursor.fixed(size)));
      }
      case "enum": {
        const { symbols = [] } = definition;
        return this.#define(definition, namespace, (cursor) => choose(symbols, cursor));
      }
      case "record":
      case "error":
        return this.#record(definition, namespace);
      default:
        if (type === undefined) throw new Error("a type is missing");
        if (typeof type !== "string") return this.compile(type, namespace);
        return this.#named.get(qualify(type, namespace)) ?? this.#named.get(type) ?? unknown(type);
    }
  }

  #record(definition: Definition, outer: string): Read {
    const fields: { name: string; read: Read }[] = [];
    // Defined before its fields, which may refer to it.
    const read = this.#define(definition, outer, (cursor) => {
      cursor.countValues(fields.length);
      const record: Record<string, unknown> = {};
      for (const { name, read } of fields) {
        const value = read(cursor);
        if (name !== "__proto__") record[name] = value;
      }
      return record;
    });
    const namespace = fullName(definition, outer).replace(/\.?[^.]*$/, "");
    for (const { name, type } of definition.fields ?? []) {
      fields.push({ name, read: this.compile(type, namespace) });
    }
    return read;
  }

  #define(definition: Definition, namespace: string, read: Read): Read {
    this.#named.set(fullName(definition, namespace), read);
    return read;
  }
}

function fullName({ name = "", namespace }: Definition, outer: string): string {
  return qualify(name, namespace ?? outer);
}

function qualify(name: string, namespace: string): string {
  return namespace && !name.includes(".") ? `${namespace}.${name}` : name.replace(/^\./, "");
}

function unknown(type: string): never {
  throw new Error(`the type ${type} is not defined`);
}

function choose<Choice>(choices: Choice[], cursor: AvroCursor): Choice {
  const choice = choices[Number(cursor.long())];
  if (choice === undefined) throw new Error("a union or enum has no such member");
  return choice;
}

function readBlocks<Item>(cursor: AvroCursor, readItem: (cursor: AvroCursor) => Item): Item[] {
  const items: Item[] = [];
  for (let count = Number(cursor.long()); count !== 0; count = Number(cursor.long())) {
    // A negative count is followed by the block's size in bytes.
    if (count < 0) cursor.long();
    cursor.countValues(Math.abs(count));
    for (let left = Math.abs(count); left > 0; left--) items.push(readItem(cursor));
  }
  return items;
}
