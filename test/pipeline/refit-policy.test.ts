import { expect, test } from "vitest";
import { changesAllowed, hasSurged } from "../../pipeline/engine/refit-policy.js";

const labels = (papers) => Object.entries(papers).map(([key, papers]) => ({ key, papers }));

test("a field that is new to a large model gets a fit as it grows, and steady growth gets none", () => {
  const fitted = labels({ physics: 50_000, law: 40 });
  expect(hasSurged(labels({ physics: 60_000, law: 111, music: 31 }), fitted)).toBe(false);
  expect(hasSurged(labels({ physics: 50_000, law: 40, music: 32 }), fitted)).toBe(true);
  expect(hasSurged(labels({ physics: 50_000, law: 112 }), fitted)).toBe(true);
  expect(hasSurged(labels({ physics: 120_000, law: 120 }), fitted)).toBe(false);
});

test("a stream refits often while it is small, then in leaps, and at last at each quarter", () => {
  const sizes = [400, 10_000, 100_000, 1_000_000];
  expect(sizes.map((papers) => changesAllowed("streaming", papers))).toEqual([
    100, 6000, 40_000, 250_000,
  ]);
});
