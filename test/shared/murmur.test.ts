import fc from "fast-check";
import { murmur3 as reference } from "murmurhash-js";
import { expect, test } from "vitest";
import { HashBuffer, murmur3Text } from "../../shared/murmur.js";

test("agrees with murmurhash-js on any text and seed", () => {
  const property = fc.property(fc.string({ unit: "binary" }), fc.nat(), (text, seed) => {
    expect(murmur3Text(text, seed)).toBe(reference(Buffer.from(text).toString("latin1"), seed));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("hashes only the range that it is given", () => {
  const buffer = new HashBuffer(12);
  buffer.bytes.write("a quark star");
  expect(buffer.hash(2, 7, 9) >>> 0).toBe(reference("quark", 9));
  expect(buffer.hash(8, 12, 9) >>> 0).toBe(reference("star", 9));
});
