import { readFileSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import { expect, onTestFinished, test } from "vitest";
import { describeWithBrowser, newPage } from "../support/browser.js";
import { Gateway, soon } from "../support/gateway.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { scratchFolder } from "../support/scratch.js";

const HTML = '<img src=x onerror="alert(1)"><script>alert(2)</script> Quark & <b>gluon</b>';

async function visit(gateway: Gateway, { locked = false, ...options } = {}) {
  const watched = await newPage(options);
  const { page } = watched;
  onTestFinished(() => page.close());
  page.setDefaultTimeout(120_000);
  await page.goto(gateway.url);
  const shows = (selector: string, text: string | RegExp) =>
    soon(async () =>
      expect((await page.locator(selector).allInnerTexts()).join("\n")).toMatch(text),
    );
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  /** Types into the label picker, once it is open. */
  const pick = async (text: string) => {
    await page.locator("#picker-input:focus").waitFor();
    await page.keyboard.type(text);
    await press("Enter");
    await page.locator("#picker").waitFor({ state: "hidden" });
  };
  const choose = (name: string, text: string) =>
    page.setInputFiles("#file-input", { name, mimeType: "text/plain", buffer: Buffer.from(text) });
  const download = async (selector: string) => {
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click(selector)]);
    return { name: saved.suggestedFilename(), text: readFileSync(await saved.path(), "utf8") };
  };
  if (!locked) await shows("#model", "learned");
  return { ...watched, shows, press, pick, choose, download };
}

async function serve(...flags: string[]) {
  const gateway = await Gateway.start(["--state", scratchFolder(), ...flags]);
  onTestFinished(() => gateway.kill());
  return gateway;
}

describeWithBrowser("the page", () => {
  test("sorts a catalogue from the drop to the download, by keyboard", async () => {
    const gateway = await serve();
    const { page, shows, press, pick, choose, download, problems, requests } = await visit(gateway);
    const rows = samplePapers.map(({ title, labels }, i) => [
      `S${i}`,
      title,
      i < 120 ? labels[0] : "",
    ]);
    await choose("mine.csv", stringify([["Mark", "Werk", "Fach"], ...rows]));
    await shows("#file-message", "Choose the column that holds the titles");
    await page.selectOption("#titleColumn", "Werk");
    await shows("#file-message", "200 papers, none with a label");
    expect(await page.isChecked("#start-starter")).toBe(true);
    await page.selectOption("#labelColumn", "Fach");
    await shows("#file-message", "120 with a label");
    expect(await page.isChecked("#start-own")).toBe(true);
    await page.click("#file-add");
    await shows("#own-count", "120");
    await shows("#estimate", /\d+% ±\d+/);

    // The review: take a guess, undo it, and name a label with completion.
    const idle = () => page.locator("#question[aria-busy=false]").waitFor();
    await idle();
    const asked = await page.innerText("#question-title");
    await press("r", "1");
    await shows("#own-count", "121");
    await idle();
    expect(await page.innerText("#question-title")).not.toBe(asked);
    await press("u");
    await shows("#own-count", "120");
    await shows("#question-title", asked);
    await idle();
    await press("l");
    await pick("econ");
    await shows("#toast", "Labelled 1 paper Economics");

    // The table: two rows at once, and then all that match.
    await page.selectOption("#source", "model");
    await page.selectOption("#order", "doubt");
    await soon(async () => {
      const sure = (await page.locator("td.certainty").allInnerTexts()).map(Number.parseFloat);
      expect(sure).toEqual(sure.filter(Number.isFinite).sort((a, b) => a - b));
    });
    const before = await page.locator("td.certainty").allInnerTexts();
    await page.focus("#rows tr");
    await press("Shift+ArrowDown", "Enter");
    await pick("Law");
    await shows("#rows tr:nth-child(2)", /Law\s+by you/);
    await soon(async () => {
      const after = await page.locator("td.certainty").allInnerTexts();
      expect(after.slice(2)).not.toEqual(before.slice(2));
    });
    await press("Control+a", "Control+a", "a");
    await shows("#left-count", /^\d$/);
    await press("Control+z");
    await shows("#own-count", "123");

    await page.selectOption("#source", "");
    await page.click("#facet-topics button");
    const size = await page.innerText("#facet-topics .number");
    await shows("#range", `1–${size} of ${size}`);
    await page.click("text=Make it a label");
    await pick("Hot topic");
    await shows("#facet-labels", "Hot topic");
    await page.click("#facet-labels [data-value=Law]");
    await page.click("text=Rename or merge");
    // It begins an existing name, which must not be taken for it.
    await pick("Medic");
    await shows("#facet-labels", /^Medic$/m);

    await page.goto(gateway.url);
    await page.fill("#search", asked);
    await shows("#rows", /^.{0,200}Economics\s+by you\s*$/s);
    const { name, text } = await download("#files .primary");
    expect(name).toBe("mine-labelled.csv");
    expect(text.trimEnd().split("\n")).toHaveLength(201);
    expect(text.match(/,Medic,1\.00,given/g)).toHaveLength(2);

    await page.click("#delete");
    await page.click("#delete-forget");
    await page.locator("#welcome").waitFor();
    await shows("#model", "0 papers learned");
    expect(problems).toEqual([]);
    expect(requests.filter((url) => !url.startsWith(gateway.url))).toEqual([]);
  });

  test("keeps the starter under a first lesson, and follows the pipeline", async () => {
    const gateway = await serve();
    const { page, shows, press, pick, problems } = await visit(gateway);
    await shows("#notice", "starter model “fields”");
    await page.fill("[name=title]", "Quark masses from lattice QCD");
    await shows("#answer .verdict", "Physics");
    await shows("#answer .evidence", "quark");
    await page.click("#teach");
    await pick("phys");
    await shows("#starter-dialog[open]", "would take its place");
    await press("Enter");
    await shows("#model", "1 paper learned on top of “fields”");

    await page.setInputFiles("#file-input", SAMPLE_FILE);
    await shows("#file-message", "200 papers, 200 with a label");
    await page.click("#file-send");
    await shows("#file-outcome", "Sent 200 of 200");
    await press("Escape");
    const { recentAccuracy } = (await gateway.ask("/v1/status")).stream;
    await shows("#accuracy", `${Math.round(recentAccuracy * 100)}%`);
    await shows("#shares", "Economics");
    await page.click("#topic-list summary");
    await shows("#topic-list .papers", /\w+/);

    const unsure = { id: "u", title: "Protein networks in markets" };
    await gateway.ask("/v1/papers", unsure);
    await shows("#events li:first-child", unsure.title);
    await page.press("#review-papers button:nth-child(2)", "Enter");
    await shows("#review-message", /Taught as .*\. Its confidence went from \d+%/);
    await page.click("#review-message button");
    await shows("#model", "201 papers learned");
    await shows("#review-papers", unsure.title);
    expect(problems).toEqual([]);
  });

  test("starts from names, takes sets and paths, shows HTML as text, and fits a phone", async () => {
    const gateway = await serve("--multi-label");
    const phone = { viewport: { width: 320, height: 640 }, hasTouch: true, colorScheme: "dark" };
    const { page, shows, pick, download, problems } = await visit(gateway, phone);
    const label = `<i>${"Long".repeat(30)}</i>`;
    const fits = async () => {
      expect(await page.locator(":is(main, dialog) :is(img, script, i, u)").count()).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    };
    const dataTransfer = await page.evaluateHandle((title) => {
      const transfer = new DataTransfer();
      const lines = [{ title }, { title: "Baking bread" }].map((paper) => JSON.stringify(paper));
      transfer.items.add(new File([[...lines, "{<u>"].join("\n")], "<u>mine.jsonl"));
      return transfer;
    }, HTML);
    await page.dispatchEvent(".drop", "drop", { dataTransfer });
    await shows("#file-papers", HTML);
    await shows("#file-warnings", "<u>mine.jsonl:3:");
    await page.tap("#start-names");
    await page.fill(
      "#label-names",
      "Science > HEP = quarks and gluons\nScience > Biology\nCooking",
    );
    await fits();
    await page.tap("#file-add");
    await shows("#rows", /gluon<\/b>\s+HEP.*bread\s+Cooking/s);
    await page.tap("#rows .paper");
    await shows("#rows .answer", /WITHIN\s+Science.*meaning/s);
    await page.tap("#rows button.chips");
    await pick(`${label}; cook`);
    await shows("#rows tr:first-child", /LongLong.*Cooking.*HEP.*by you/s);
    await fits();
    const [first] = (await download("#files .primary")).text.split("\n");
    expect(JSON.parse(first).papersort_label).toEqual([label, "Cooking", "Science > HEP"]);

    await page.tap("#live-tab");
    await gateway.ask("/v1/papers", { id: "h", title: HTML });
    await page.fill("[name=title]", HTML);
    for (const list of ["#events", "#review-papers"]) await shows(list, HTML);
    await shows("#answer", label);
    await fits();
    expect(problems).toEqual([]);

    const asMarkup = page.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>"));
    await expect(asMarkup).rejects.toThrow(/TrustedHTML/);
  });

  test("asks for the token, and finds the stream again after a restart", async () => {
    const flags = ["--state", scratchFolder()];
    const env = { PAPERSORT_TOKEN: "secret" };
    let guarded = await Gateway.start(flags, { env });
    onTestFinished(() => guarded.kill());
    const { page, shows, pick, requests } = await visit(guarded, { locked: true });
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
    await page.click("#teach");
    await pick("Glaciology");
    await page.click("text=Replace it");
    await shows("#events", "Moraine dating");
    await shows("#answer .verdict", "Glaciology");
    await shows("#notice", "learned 1 paper,");
    expect(requests.join()).not.toContain("secret");
  });
});
