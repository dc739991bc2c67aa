import { expect, test } from "vitest";
import { routeBetween, skippable } from "../../../shared/kafka/deployment/model/route.js";

/** A manifest of one partition, whose chain has come to so many half megabytes of counts. */
function at(halves: number, { chain = "a", countBytes = halves * 2 ** 19, ...rest } = {}) {
  const start = { chain, pieces: 0, offset: 0, countBytes: 0 };
  const end = { chain, pieces: 10 * halves, offset: 10 * halves, countBytes };
  return { cuts: [{ partition: 0, start, baseEnd: start, end }], ...rest };
}
const skipped = (held, ...ahead) =>
  skippable(
    held,
    ahead.map((manifest) => ({ manifest })),
  );

test("a reader passes over manifests only as far as one small step goes", () => {
  expect(skipped(at(5), at(5.5), at(6), at(6.5))).toBe(2);
  expect(skipped(at(5), at(6), at(7), at(8))).toBe(1);
  expect(skipped(at(5), at(9), at(10))).toBe(0);
  expect(skipped(at(5), at(5.5), at(6), at(1, { chain: "b" }))).toBe(1);
  // The first release's cuts have no sizes.
  expect(skipped(at(5), at(5.5, { countBytes: null }), at(6, { countBytes: null }))).toBe(0);
});

test("no deltas lead to a model with another count", () => {
  const pruned = { ...at(6), setup: { minCount: 2 }, pruned: at(1, { chain: "p" }).cuts[0] };
  expect(routeBetween(at(5), at(6))).toHaveLength(1);
  expect(routeBetween(at(5), pruned)).toBeUndefined();
  expect(routeBetween(pruned, at(7))).toBeUndefined();
});
