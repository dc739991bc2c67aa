import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeWithBrowser, newPage } from "../support/browser.js";
import { Gateway, soon } from "../support/gateway.js";
import { SAMPLE_FILE } from "../support/papers.js";
import { scratchFolder } from "../support/scratch.js";

const HTML = '<img src=x onerror="alert(1)"><script>alert(2)</script> Quark & <b>gluon</b>';

async function visit(gateway: Gateway, options?: Parameters<typeof newPage>[0]) {
  const watched = await newPage(options);
  const { page } = watched;
  onTestFinished(() => page.close());
  page.setDefaultTimeout(120_000);
  await page.goto(gateway.url);
  const shows = (selector: string, text: string | RegExp) =>
    soon(async () =>
      expect((await page.locator(selector).allInnerTexts()).join("\n")).toMatch(text),
    );
  return { ...watched, shows };
}

// One server for the first two tests, which follow a new user from an empty state on.
describeWithBrowser("the page", () => {
  let gateway: Gateway;
  beforeAll(async () => {
    gateway = await Gateway.start();
  });
  afterAll(() => gateway?.kill());

  test("labels with the starter, learns a file, and takes a correction, by keyboard", async () => {
    const { page, shows, problems, requests } = await visit(gateway);
    const tabTo = async (selector: string) => {
      for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
        if (presses > 40) throw new Error(`Tab does not reach ${selector}.`);
        await page.keyboard.press("Tab");
      }
    };
    await shows("#notice", "starter model “fields”");
    await tabTo("[name=title]");
    await page.keyboard.insertText("Quark masses from lattice QCD");
    await shows("#answer .verdict", "Physics");
    await shows("#answer .evidence", "quark");

    await tabTo("#file-input");
    await page.setInputFiles("#file-input", SAMPLE_FILE);
    await shows("#file-message", "200 papers, 200 with a label");
    expect((await gateway.ask("/v1/status")).papers).toBe(0);
    await tabTo("#file-send");
    await page.keyboard.press("Enter");
    await shows("#model", "200 papers learned");
    const { recentAccuracy } = (await gateway.ask("/v1/status")).stream;
    await shows("#accuracy", `${Math.round(recentAccuracy * 100)}%`);
    await shows("#shares", "Economics");
    await shows("#topic-list", /\w+ · \w+/);
    expect(await page.isVisible("#notice")).toBe(false);
    await page.fill("#topic-filter", "zzyzx");
    await shows("#no-topics", "No topic has these words");

    const unsure = { id: "u", title: "Protein networks in markets" };
    await gateway.ask("/v1/papers", unsure);
    await shows("#events li:first-child", unsure.title);
    await shows("#review-papers", unsure.title);
    const { label } = (await gateway.ask("/v1/classify", unsure)).alternatives[0];
    await page.focus("#file-more");
    await tabTo("#review-papers button:nth-child(2)");
    await page.keyboard.press("Enter");
    await shows(
      "#review-message",
      new RegExp(`Taught as ${label}. Its confidence went from \\d+%`),
    );
    expect((await gateway.ask("/v1/classify", unsure)).label).toBe(label);
    await page.locator("#review-heading:focus").waitFor();
    await tabTo("#review-message button");
    await page.keyboard.press("Enter");
    await shows("#model", "200 papers learned");
    await shows("#review-papers", unsure.title);

    expect(problems).toEqual([]);
    expect(requests.filter((url) => !url.startsWith(gateway.url))).toEqual([]);
  });

  test("shows HTML in titles, labels and file names as text, and fits a phone", async () => {
    const phone = { viewport: { width: 320, height: 640 }, hasTouch: true, colorScheme: "dark" };
    const { page, shows, problems } = await visit(gateway, phone);
    const label = `<i>${"Long".repeat(30)}</i>`;
    await gateway.ask("/v1/papers", [
      { id: "h1", title: `${HTML} zzyzx`, labels: [label] },
      { id: "h2", title: HTML },
      { id: "h3", title: "<u>Xyzzy</u> plugh" },
      { id: "h4", title: "<u>Xyzzy</u> plugh" },
    ]);
    await page.fill("[name=title]", `${HTML} zzyzx`);
    await page.fill("#topic-filter", "xyzzy");
    const dataTransfer = await page.evaluateHandle((title) => {
      const transfer = new DataTransfer();
      const lines = [{ title }, { title: "=SUM(A1)" }].map((paper) => JSON.stringify(paper));
      transfer.items.add(new File([[...lines, "{<b>"].join("\n")], "<b>mine.jsonl"));
      return transfer;
    }, HTML);
    await page.dispatchEvent("#drop", "drop", { dataTransfer });

    for (const list of ["#events", "#review-papers", "#file-papers"]) await shows(list, HTML);
    await shows("#answer", label);
    await shows("#topic-list", "<u>Xyzzy</u>");
    await shows("#file-rejects", "<b>mine.jsonl:3:");
    await page.tap("#file-papers summary");
    await shows("#file-papers .evidence", /\+\d/);
    expect(await page.locator("main :is(img, script, b, i, u)").count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);

    const [download] = await Promise.all([page.waitForEvent("download"), page.tap("#file-save")]);
    const csv = readFileSync(await download.path(), "utf8");
    expect(csv).toContain(`"${HTML.replaceAll('"', '""')}"`);
    expect(csv).toContain(`"'=SUM(A1)"`);
    expect(problems).toEqual([]);

    const asMarkup = page.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>"));
    await expect(asMarkup).rejects.toThrow(/TrustedHTML/);
  });

  test("asks for the token, and finds the stream again after a restart", async () => {
    const flags = ["--state", scratchFolder()];
    const env = { PAPERSORT_TOKEN: "secret" };
    let guarded = await Gateway.start(flags, { env });
    onTestFinished(() => guarded.kill());
    const { page, shows, requests } = await visit(guarded);
    for (const [note, token] of [
      ["PAPERSORT_TOKEN", "guess"],
      ["is wrong", "secret"],
    ]) {
      await shows("dialog[open]", note);
      await page.fill("[name=token]", token);
      await page.keyboard.press("Enter");
    }
    await shows("#connection", "Live");

    await guarded.stop();
    await shows("#connection", "Reconnecting");
    guarded = await Gateway.start([...flags, "--port", new URL(guarded.url).port], { env });
    await shows("#connection", "Live");
    await page.fill("[name=title]", "Moraine dating");
    await page.fill("#teach-form input", "Glaciology");
    await page.keyboard.press("Enter");
    await shows("#events", "Moraine dating");
    await shows("#answer .verdict", "Glaciology");
    await shows("#notice", "learned 1 paper,");
    expect(requests.join()).not.toContain("secret");
  });
});
