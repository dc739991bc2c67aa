import { setTimeout } from "node:timers/promises";
import { expect, it, vi } from "vitest";
import { read, zipOf } from "../read.js";

vi.mock("node:fs/promises", async (original) => {
  const real = await original<typeof import("node:fs/promises")>();
  return { ...real, stat: (path: string) => setTimeout(20).then(() => real.stat(path)) };
});

it("misses no member of a zip while the disk is slow to answer", async () => {
  const { papers } = await read(zipOf({ "a.csv": "title\nMaps\n", "b.csv": "title\nSeas\n" }));
  expect(papers.map(({ title }) => title)).toEqual(["Maps", "Seas"]);
});
