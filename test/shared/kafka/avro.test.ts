import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { avroReader } from "../../../shared/kafka/deployment/registry/avro-reader.js";
import { nearestWriter } from "../../../shared/kafka/deployment/registry/avro-writer.js";
import { encode, frame, avroRecord as record } from "../../support/registry.js";

const read = (schema: unknown, bytes: string | Buffer) =>
  avroReader([schema])(typeof bytes === "string" ? Buffer.from(bytes, "hex") : bytes);
const listOf = (items: unknown) => ({ type: "array", items });
const logical = (type: string, logicalType: string, more = {}) => ({ type, logicalType, ...more });

describe("reading", () => {
  test("gives back what avsc wrote", () => {
    const schema = record("R", {
      flag: "boolean",
      small: "int",
      large: "long",
      real: "double",
      half: "float",
      text: ["null", "string"],
      kind: { type: "enum", name: "Kind", symbols: ["A", "B"] },
      index: { type: "map", values: listOf("int") },
      more: listOf("Kind"),
    });
    const kind = fc.constantFrom("A", "B");
    const values = fc.record({
      flag: fc.boolean(),
      small: fc.integer(),
      large: fc.integer({ min: -(2 ** 52) + 1, max: 2 ** 52 - 1 }),
      real: fc.double(),
      half: fc.float(),
      text: fc.option(fc.string({ unit: "grapheme" })),
      kind,
      index: fc.dictionary(fc.stringMatching(/^[a-z]{1,5}$/), fc.array(fc.integer())),
      more: fc.array(kind),
    });
    const law = fc.property(values, (value) => {
      expect(read(schema, encode(schema, value))).toEqual(value);
    });
    fc.assert(law, { seed: 1, numRuns: 300 });
  });

  test.each([
    ["a long past 2^53", "long", "8280808080808020", "9007199254740993"],
    ["the least long", { type: "long" }, "ffffffffffffffffff01", "-9223372036854775808"],
    [
      "nanoseconds",
      logical("long", "timestamp-nanos"),
      "8080d0e2c6bfce972f",
      "2023-11-14T22:13:20.000Z",
    ],
    ["a date", logical("int", "date"), encode("int", 9000), "1994-08-23T00:00:00.000Z"],
    ["a time past any date", logical("long", "timestamp-millis"), "feffffffffffffffff01", null],
    ["a whole decimal", logical("bytes", "decimal"), "0404d2", 1234],
    ["a negative decimal", logical("bytes", "decimal", { scale: 2 }), "04fb2e", -12.34],
    ["an unknown logical type", logical("int", "no-such"), "0e", 7],
    [
      "a binary UUID",
      logical("fixed", "uuid", { name: "U", size: 16 }),
      "00112233445566778899aabbccddeeff",
      "00112233-4455-6677-8899-aabbccddeeff",
    ],
    ["bytes that are text", "bytes", "045732", "W2"],
    ["a union of numbers", ["int", "long", "double"], "020e", 7],
    [
      "a union of records",
      [record("A", { a: "int" }), record("B", { b: "int" })],
      "020e",
      { b: 7 },
    ],
    ["a block with its size", listOf("int"), "0304020400", [1, 2]],
    ["a name that Avro forbids", record("a-b", { "dc:title": "int" }), "0e", { "dc:title": 7 }],
    [
      "a default that does not fit",
      { ...record("R", {}), fields: [{ name: "a", type: ["string", "null"], default: null }] },
      "02",
      { a: null },
    ],
    [
      "names in and out of a namespace",
      {
        ...record("R", { a: record("S", { n: "int" }), b: "x.S", c: ["null", "R"] }),
        namespace: "x",
      },
      "020400",
      { a: { n: 1 }, b: { n: 2 }, c: null },
    ],
  ])("%s", (_, schema, bytes, value) => {
    expect(read(schema, bytes)).toEqual(value);
  });

  test("a few bytes cannot stand for endless values", () => {
    const claim = Buffer.concat([encode("long", 9000), Buffer.of(0)]);
    const lists = Buffer.concat([encode("long", 3000), ...Array(3000).fill(claim), Buffer.of(0)]);
    let doubling = record("R0", {});
    for (let n = 1; n < 60; n++) doubling = record(`R${n}`, { a: doubling, b: `R${n - 1}` });

    expect(() => read(listOf("null"), "808080808040")).toThrow("more values");
    expect(() => read(listOf(listOf("null")), lists)).toThrow("more values");
    expect(() => read(doubling, "")).toThrow("more values");
    expect(() => read(record("R", { again: "R" }), "")).toThrow();
  });

  test("a record that is cut short or too long is refused", () => {
    const schema = JSON.parse(readFileSync("schemas/paper.avsc", "utf8"));
    const bytes = encode(schema, { id: "W1", title: "Quarks", authors: ["A. B"], year: 2020 });
    for (let end = 0; end < bytes.length; end++) {
      expect(() => read(schema, bytes.subarray(0, end))).toThrow("cut short");
    }
    expect(() => read(schema, Buffer.concat([bytes, Buffer.of(0)]))).toThrow("left over");
  });
});

describe("writing with another version than ours", () => {
  const optional = (name: string, type: unknown) => ({ name, type: ["null", type], default: null });
  const event = (...fields: object[]) => ({
    ...record("Event", {}),
    fields: [{ name: "id", type: "string" }, ...fields],
  });
  const parts = (...more: object[]) =>
    optional("parts", listOf({ ...event(...more), name: "Part" }));
  const ours = event(optional("note", "string"), parts(optional("weight", "double")));
  const writerFor = (...schemas: unknown[]) =>
    nearestWriter(
      JSON.stringify(ours),
      schemas.map((schema, index) => ({ id: index + 1, schema: JSON.stringify(schema) })),
    );

  test("takes the fullest, and refuses only values that would lose a field", () => {
    const older = event(parts());
    const write = writerFor(event(), "string", older);
    const value = { id: "a", parts: [{ id: "b" }] };
    expect(write({ ...value, note: undefined })).toEqual(frame(3, encode(older, value)));
    expect(() => write({ ...value, note: "" })).toThrow("no field note");
    expect(() => write({ id: "a", parts: [{ id: "b", weight: 0 }] })).toThrow("parts.weight");
  });

  test.each([
    ["lacks a required field", record("Event", {})],
    ["requires another", event({ name: "owner", type: "string" })],
    ["gives a field another type", event(optional("note", "int"))],
  ])("passes over one that %s", (_, schema) => {
    expect(writerFor(schema)).toBeUndefined();
  });
});
