import { expect, test } from "vitest";
import { WrittenIds } from "../../../services/trainer/written-ids.js";
import { mix32 } from "../../../shared/murmur.js";

test("no id that was noted is ever called new, and few new ones are called old", () => {
  const written = new WrittenIds();
  const hashes = Array.from({ length: 300_000 }, (_, i) => mix32(i));
  expect(hashes.filter((hash) => written.add(hash)).length).toBeLessThan(3000);
  expect(hashes.filter((hash) => !written.add(hash))).toEqual([]);
});
