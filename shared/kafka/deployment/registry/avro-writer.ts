import avro from "avsc";
import { prefixFor } from "./frame.js";
import { isAvro, type Version } from "./schemas.js";

const { ArrayType, RecordType, UnwrappedUnionType } = avro.types;

export type Encode = (value: object) => Buffer;

/** Field names from the top of a record down. Lists and unions add no step. */
type Path = string[];

export function avroWriter(id: number, schema: string): Encode {
  const prefix = prefixFor(id);
  const type = compile(schema);
  return (value) => Buffer.concat([prefix, type.toBuffer(value)]);
}

/**
 * Writes with whichever of a subject's versions lacks the fewest of our fields, if any will do. A
 * value that this version cannot hold whole throws: no field is ever dropped.
 */
export function nearestWriter(ours: string, versions: Version[]): Encode | undefined {
  const type = compile(ours);
  const candidates = versions.flatMap((version) => {
    const lacks = lacksOf(type, version);
    return lacks ? { ...version, lacks } : [];
  });
  const [best] = candidates.sort((a, b) => a.lacks.length - b.lacks.length);
  if (best?.id === undefined) return undefined;
  const write = avroWriter(best.id, best.schema);
  return (value) => {
    const lost = best.lacks.find((path) => holds(value, path));
    if (lost) throw new Error(`it has no field ${lost.join(".")}`);
    return write(value);
  };
}

function compile(schema: string): avro.Type {
  return avro.Type.forSchema(JSON.parse(schema));
}

function lacksOf(ours: avro.Type, version: Version): Path[] | undefined {
  try {
    return isAvro(version) ? compare(ours, compile(version.schema), []) : undefined;
  } catch {
    return undefined;
  }
}

/** Our optional fields that their type lacks. It throws if the two differ in any graver way. */
function compare(ourType: avro.Type, theirType: avro.Type, path: Path): Path[] {
  const [ours, theirs] = [withoutNull(ourType), withoutNull(theirType)];
  if (ours instanceof ArrayType && theirs instanceof ArrayType) {
    return compare(ours.itemsType, theirs.itemsType, path);
  }
  if (!(ours instanceof RecordType && theirs instanceof RecordType)) {
    if (ours.typeName !== theirs.typeName) throw new Error("another type");
    return [];
  }
  const isUnmatched = (other: avro.types.RecordType) => (field: avro.types.Field) =>
    !other.field(field.name) && field.defaultValue() === undefined;
  if (ours.fields.some(isUnmatched(theirs)) || theirs.fields.some(isUnmatched(ours))) {
    throw new Error("a required field is missing");
  }
  return ours.fields.flatMap(({ name, type }) => {
    const match = theirs.field(name);
    return match ? compare(type, match.type, [...path, name]) : pathsIn(type, [...path, name]);
  });
}

/** A field and all the fields inside it. */
function pathsIn(fieldType: avro.Type, path: Path): Path[] {
  const type = withoutNull(fieldType);
  if (type instanceof ArrayType) return pathsIn(type.itemsType, path);
  const fields = type instanceof RecordType ? type.fields : [];
  return [path, ...fields.flatMap((field) => pathsIn(field.type, [...path, field.name]))];
}

function withoutNull(type: avro.Type): avro.Type {
  if (!(type instanceof UnwrappedUnionType)) return type;
  const others = type.types.filter(({ typeName }) => typeName !== "null");
  return others.length === 1 ? others[0]! : type;
}

function holds(value: unknown, path: Path): boolean {
  if (value === undefined || value === null) return false;
  if (path.length === 0) return true;
  if (Array.isArray(value)) return value.some((item) => holds(item, path));
  return holds(Reflect.get(value, path[0]!), path.slice(1));
}
