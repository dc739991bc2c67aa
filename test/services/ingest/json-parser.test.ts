import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonParser, ROOT } from "../../../services/ingest/json/parser.js";
import { LONGEST_RECORD } from "../../../services/ingest/json/tape.js";
import { samplePapers } from "../../support/papers.js";

/** The record lies amid others, as in a chunk. */
function parse(text) {
  const bytes = Buffer.from(`"}\n${text}"}`);
  const parser = jsonParser();
  return parser.parse(bytes, 3, bytes.length - 2) ? parser.objectAt(ROOT) : undefined;
}

/** Text, so that the order of keys counts too. */
const canonical = (value) => JSON.stringify(value, (_, it) => (Object.is(it, -0) ? "-0" : it));

/** It may leave a record to `JSON.parse`, but never reads one differently. */
function expectNoDisagreement(text) {
  const value = parse(text);
  if (value === undefined) return false;
  expect(canonical(value)).toBe(canonical(JSON.parse(text)));
  return true;
}

const key = fc.oneof(fc.constantFrom("id", "title", "1", "", "é"), fc.string({ unit: "binary" }));
const object = fc.dictionary(key, fc.jsonValue({ stringUnit: "binary", maxDepth: 3 }));
const escaped = (text) =>
  text.replace(/[^\n -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

test("it reads ordinary papers itself", () => {
  for (const paper of samplePapers) expect(parse(JSON.stringify(paper))).toEqual(paper);
});

test("it agrees with JSON.parse on any object, however spaced and escaped", () => {
  let taken = 0;
  const property = fc.property(object, fc.nat(2), fc.boolean(), (value, indent, isAscii) => {
    const text = JSON.stringify(value, null, indent);
    taken += Number(expectNoDisagreement(isAscii ? escaped(text) : text));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(taken).toBeGreaterThan(800);
});

test("it takes nothing that JSON.parse refuses", () => {
  const scrap = fc.constantFrom("", ...'"\\,:{}[]-+.eE0u \t\n\0\x1f\x7f', "null", "\\ud800");
  const edit = fc.tuple(fc.nat(), fc.nat(2), scrap);
  const property = fc.property(object, fc.array(edit, { maxLength: 3 }), (value, edits) => {
    const letters = [...JSON.stringify(value)];
    for (const [place, cut, text] of edits) letters.splice(place % (letters.length + 1), cut, text);
    expectNoDisagreement(letters.join(""));
  });
  fc.assert(property, { seed: 2, numRuns: 3000 });
});

test("an escape or a quote may stand anywhere in a long text", () => {
  for (let before = 0; before < 40; before++) {
    for (const middle of ['"', "\\", "\n", "é", "\\\\", "😀"]) {
      const value = { text: `${"a".repeat(before)}${middle}${"b".repeat(before % 19)}` };
      expect(parse(JSON.stringify(value))).toEqual(value);
    }
  }
});

test.each([
  '{"a":1,"b":2,"a":3}',
  '{"a":-0,"b":1e3,"c":2147483648,"d":-2147483649,"e":0.10,"f":1E-2}',
  '{"a":"\\ud800","b":"\\udc00\\ud800","c":"\\ud83d\\ude00\\u0000\\/"}',
  '{"__proto__":{"title":"x"}}',
  '{"\\u005f_proto__":{"title":"x"}}',
  ...["01", "1.", ".5", "-", "1e", "+1", "tru", "nul", "[1,]", '"\\x"', '"\\u12"'].map(
    (value) => `{"a":${value}}`,
  ),
  ...["{", "{,}", '{"a":1,}', '{"a"}', '{"a":1}}', '{"a":1} x', '{"a":"b', "[]", ""],
])("it does not misread %s", (text) => {
  expectNoDisagreement(text);
  expect(parse('{"a":1}')).toEqual({ a: 1 });
});

test("more keys than it remembers, and the densest record that it takes, come out right", () => {
  const wide = Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [`key${i}`, i]));
  const dense = { a: Array(Math.floor((LONGEST_RECORD - 7) / 2)).fill(0) };
  for (const value of [wide, dense, wide]) expect(parse(JSON.stringify(value))).toEqual(value);
});

test("the very long and the very deep are left to JSON.parse", () => {
  expect(parse(JSON.stringify({ a: "a".repeat(LONGEST_RECORD) }))).toBeUndefined();
  expect(parse(`{"a":${"[".repeat(50_000)}${"]".repeat(50_000)}}`)).toBeUndefined();
});
