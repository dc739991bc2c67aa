import { getHeapStatistics } from "node:v8";
import { expect, it, vi } from "vitest";
import { readLabelled } from "../../analysis/corpus.js";
import { DEFAULT_SETTINGS } from "../../shared/settings.js";
import { jsonLines, scratchFile } from "../support/scratch.js";

vi.mock("node:v8", { spy: true });

const file = scratchFile(
  "papers.jsonl",
  jsonLines([
    { id: "a", title: "quark", labels: ["Biology"] },
    { id: "b", title: "gene", labels: ["Biology"] },
    { id: "a", title: "quarks", labels: ["Physics"] },
    { id: "a", title: "no label" },
    { id: "b", deleted: true },
  ]),
);

const read = (onBatch) => readLabelled({ paths: [file], read: {} }, DEFAULT_SETTINGS, onBatch);

it("holds what a ledger would, and accounts for the rest", async () => {
  const reports = [];
  expect(await read((report) => reports.push(report))).toMatchObject([
    { id: "a", title: "quarks", labels: ["Physics"] },
  ]);
  expect(Object.assign({}, ...reports.map(({ skipped }) => skipped))).toEqual({
    repeated: 1,
    "no label": 1,
    retracted: 1,
  });
  expect(reports.some(({ retitled }) => retitled === 1)).toBe(true);
});

it("stops with a remedy before the heap is full", async () => {
  getHeapStatistics.mockReturnValueOnce({ used_heap_size: 2 ** 30, heap_size_limit: 2 ** 30 });
  await expect(read(() => undefined)).rejects.toThrow("--max-old-space-size=2048");
});
