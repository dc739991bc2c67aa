import { afterAll, beforeAll, expect, it } from "vitest";
import { Gateway } from "../../support/gateway.js";
import { madeFile } from "./read.js";
import { PAPERS } from "./samples.js";

let gateway: Gateway;
beforeAll(async () => {
  gateway = await Gateway.start();
});
afterAll(() => gateway.stop());

it("reads an uploaded workbook, and names its other sheets in the terms of HTTP", async () => {
  const book = madeFile("papers.xlsx");
  const { records, notices } = await gateway.ask("/v1/read?name=mine.xlsx", book);
  expect(records).toEqual(PAPERS);
  expect(notices).toEqual([expect.stringMatching(/"Papers" of mine\.xlsx .*sheet.* "Later"/)]);
  expect(notices[0]).not.toMatch(/--|option `/);
  expect((await gateway.ask("/v1/read?sheet=Later", book)).records).toMatchObject([
    { title: "River deltas" },
  ]);
});

it("keeps the papers of two uploads that share a key", async () => {
  for (const title of ["Quark masses", "Alpine beetles", "Alpine beetles"]) {
    const entry = `@misc{1, title = {${title}}, labels = {A}}`;
    const { records, otherIds } = await gateway.ask("/v1/read", entry);
    await gateway.ask("/v1/papers", { ...records[0], otherId: otherIds[records[0].id] });
  }
  expect((await gateway.ask("/v1/status")).papers).toBe(2);
});
