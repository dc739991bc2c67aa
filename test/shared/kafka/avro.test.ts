import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileAvro } from "../../../shared/kafka/deployment/registry/avro.js";

const record = (...fields: [string, unknown][]) =>
  compileAvro(
    JSON.stringify({
      type: "record",
      name: "R",
      fields: fields.map(([name, type]) => ({ name, type })),
    }),
  );

test("a long keeps every digit", () => {
  const type = record(["id", ["null", "long"]], ["year", "long"]);
  // Branch 1, then 2^53 + 1, then 2023.
  const bytes = Buffer.from("028280808080808020ce1f", "hex");
  expect({ ...type.fromBuffer(bytes) }).toEqual({ id: "9007199254740993", year: 2023 });
});

test("lists and maps read as they were written", () => {
  const type = record(["index", { type: "map", values: { type: "array", items: "int" } }]);
  const value = { index: { quark: [0, 5], gluon: [] } };
  expect({ ...type.fromBuffer(type.toBuffer(value)) }).toEqual(value);
});

test("garbled bytes give a value or an error, whatever lengths they claim", () => {
  const types = [
    compileAvro(readFileSync("schemas/paper.avsc", "utf8")),
    record(["a", { type: "array", items: "null" }], ["m", { type: "map", values: "float" }]),
  ];
  const endless = Buffer.from("808080808040", "hex");
  expect(() => types[1].fromBuffer(endless)).toThrow("longer than the record");
  const law = fc.property(
    fc.uint8Array({ maxLength: 40 }),
    fc.constantFrom(...types),
    (bytes, type) => {
      try {
        return typeof type.fromBuffer(Buffer.from(bytes)) === "object";
      } catch (error) {
        return error instanceof Error;
      }
    },
  );
  fc.assert(law, { seed: 1, numRuns: 2000 });
});
