import avro from "avsc";

export type AvroType = avro.Type;

/** avsc's cursor over a record's bytes. */
interface Tap {
  buf: Buffer;
  pos: number;
  readLong(): number;
  skipLong(): void;
  readString(): string;
}

interface Readable {
  _read(tap: Tap): unknown;
}

/** Keeps every digit of a large id, where avsc's own long throws. */
const exactLong = avro.types.LongType.__with({
  fromBuffer(bytes: Buffer) {
    const value = bytes.readBigInt64LE();
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  },
  toBuffer(value: number | string) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64LE(BigInt(value));
    return bytes;
  },
  fromJSON: (value: unknown) => value,
  toJSON: Number,
  isValid: (value: unknown) => Number.isInteger(Number(value)),
  compare: (a: number, b: number) => Math.sign(a - b),
});

/** Compiles a schema. `named` holds the types that it refers to, and gains those that it defines. */
export function compileAvro(schema: string, named: Record<string, AvroType> = {}): AvroType {
  named.long = exactLong;
  return avro.Type.forSchema(JSON.parse(schema), { registry: named, typeHook: boundCollections });
}

/** avsc trusts a collection's stated length, so a few garbled bytes could use up all memory. */
function boundCollections(
  schema: avro.Schema,
  options: avro.ForSchemaOptions,
): AvroType | undefined {
  const kind = typeof schema === "object" && "type" in schema ? schema.type : undefined;
  if (kind === "array") {
    const type = new avro.types.ArrayType(schema, options);
    const items = type.itemsType as unknown as Readable;
    return Object.create(type, {
      _read: { value: (tap: Tap) => readBlocks(tap, () => items._read(tap)) },
    });
  }
  if (kind === "map") {
    const type = new avro.types.MapType(schema, options);
    const values: Readable = type.valuesType;
    const readEntries = (tap: Tap) => readBlocks(tap, () => [tap.readString(), values._read(tap)]);
    return Object.create(type, {
      _read: { value: (tap: Tap) => Object.fromEntries(readEntries(tap)) },
    });
  }
  return undefined;
}

function readBlocks<Item>(tap: Tap, readItem: () => Item): Item[] {
  const items: Item[] = [];
  for (let count = tap.readLong(); count !== 0; count = tap.readLong()) {
    if (count < 0) tap.skipLong();
    const length = items.length + Math.abs(count);
    if (!(length <= tap.buf.length)) throw new Error("a list is longer than the record");
    while (items.length < length) items.push(readItem());
  }
  return items;
}
