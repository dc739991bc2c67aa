import fc from "fast-check";
import { murmur3 as reference } from "murmurhash-js";
import { expect, test } from "vitest";
import { murmur3, murmur3Text } from "../../shared/murmur.js";

test("agrees with murmurhash-js on any text and seed", () => {
  const property = fc.property(fc.string({ unit: "binary" }), fc.nat(), (text, seed) => {
    expect(murmur3Text(text, seed)).toBe(reference(Buffer.from(text).toString("latin1"), seed));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("hashes only the range that it is given", () => {
  expect(murmur3(Buffer.from("a quark star"), 2, 7, 9)).toBe(reference("quark", 9));
});
