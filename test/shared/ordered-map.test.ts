import { expect, test } from "vitest";
import { orderedMap } from "../../shared/ordered-map.js";

test("results keep their order when later ones finish first", async () => {
  const finishers = [];
  const results = orderedMap([0, 1, 2], 3, (item) => {
    const result = new Promise((resolve) => finishers.push(() => resolve(item)));
    if (item === 2) for (const finish of finishers.reverse()) finish();
    return result;
  });
  const seen = [];
  for await (const result of results) seen.push(result);
  expect(seen).toEqual([0, 1, 2]);
});

test("results before a failure of the source are not lost", async () => {
  async function* source() {
    yield* [1, 2];
    throw new Error("cut short");
  }
  const seen = [];
  const reading = async () => {
    for await (const result of orderedMap(source(), 8, (item) => item)) seen.push(result);
  };
  await expect(reading()).rejects.toThrow("cut short");
  expect(seen).toEqual([1, 2]);
});

test("it reads no further ahead than its limit", async () => {
  let started = 0;
  const results = orderedMap(Array(100).keys(), 4, () => ++started);
  await results.next();
  await new Promise(setImmediate);
  expect(started).toBe(5);
  await results.return(undefined);
});
