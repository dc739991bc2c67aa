import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { describeWithBrowser, newPage } from "../support/browser.js";
import { succeed } from "../support/cli.js";
import { jsonLines, scratchFile, scratchFolder } from "../support/scratch.js";

const HOSTILE = [
  "<script>alert(1)</script>",
  '"><img src=x onerror=alert(2)>',
  "</title></svg><h1>R&amp;D",
  "__proto__",
  "量子力学",
];

/** Every fifth paper speaks like the next label, so there are mistakes to show. */
function papersOf(labels: string[], each: number) {
  return Array.from({ length: labels.length * each }, (_, i) => {
    const label = i % labels.length;
    const turn = Math.floor(i / labels.length);
    const topic = turn % 5 === 0 ? (label + 1) % labels.length : label;
    const venue = turn % 2 === 0 ? "Letters" : undefined;
    return { id: `p${i}`, title: `topic${topic} note${i}`, venue, labels: [labels[label]] };
  });
}

async function openReport(papers, flags: string[], width: number) {
  const report = join(scratchFolder(), "report.html");
  const input = scratchFile("<b>&.jsonl", jsonLines(papers));
  const printed = await succeed(["evaluate", input, "--json", "--report", report, ...flags]);
  const watched = await newPage({ viewport: { width, height: 900 } });
  const url = pathToFileURL(report).href;
  await watched.page.goto(url);
  return { ...watched, url, evaluation: JSON.parse(printed) };
}

const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

describeWithBrowser("the report", () => {
  it("shows labels as text, the printed scores and every chart, and fetches nothing", async () => {
    const opened = await openReport(papersOf(HOSTILE, 30), ["--method", "all"], 1280);
    const { page, evaluation } = opened;
    const texts = (selector) => page.locator(selector).allTextContents();

    expect((await texts("#labels tbody th")).sort()).toEqual(HOSTILE.toSorted());
    expect(await texts("h1")).toEqual(["Evaluation of <b>&.jsonl"]);
    expect(await page.locator("script, img").count()).toBe(0);
    expect(await texts("#methods td.bar")).toEqual(
      evaluation.results.map(({ accuracy }) => accuracy.toFixed(3)),
    );
    expect((await texts("#fields tbody th")).sort()).toEqual(["title", "title, venue"]);
    for (const chart of ["coverage", "reliability", "learning"]) {
      expect(await page.locator(`#${chart} .series:has(circle)`).count()).toBe(5);
    }

    expect(await page.isVisible("#panel-svm")).toBe(false);
    await page.click("label[for=show-svm]");
    expect(await page.isVisible("#panel-svm")).toBe(true);
    expect(await page.isVisible("#panel-blend")).toBe(false);
    expect((await texts("#panel-svm .number")).map(Number)).toEqual(
      evaluation.results[4].confusion.flat().filter(Boolean),
    );
    expect(await overflow(page)).toBe(0);
    expect(opened.problems).toEqual([]);
    expect(opened.requests).toEqual([opened.url]);
  });

  it("holds 144 long labels on a phone", async () => {
    const labels = Array.from({ length: 144 }, (_, i) => `${i}${"long".repeat(20)}`);
    const { page, problems } = await openReport(papersOf(labels, 20), ["--method", "paper"], 375);
    expect(await page.locator("#labels tbody tr").count()).toBe(144);
    expect(await page.locator(".heat rect.right").count()).toBeGreaterThan(130);
    expect(await overflow(page)).toBe(0);
    expect(problems).toEqual([]);
  });

  it("draws with one label and no answer at all", async () => {
    const test = scratchFile("test.jsonl", jsonLines([{ title: "sonnet", labels: ["Art"] }]));
    const flags = ["--test", test, "--method", "all"];
    const { page, problems } = await openReport(papersOf(["Art"], 1), flags, 1280);
    expect(await page.content()).not.toMatch(/NaN|Infinity|undefined/);
    expect(problems).toEqual([]);
  });
});
