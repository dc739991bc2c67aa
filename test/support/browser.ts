import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, describe } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
/** No background traffic: a test talks only to the pages that it serves or wrote. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium(): string | undefined {
  const named = process.env.CHROMIUM_PATH;
  if (named && !existsSync(named)) throw new Error(`CHROMIUM_PATH names ${named}: no such file.`);
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const candidates = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return named || candidates.find(existsSync);
}

const executablePath = findChromium();
if (!executablePath) {
  const remedy = "Install Chromium, or name it in CHROMIUM_PATH.";
  if (process.env.CI) throw new Error(`The browser tests must run under CI. ${remedy}`);
  console.warn(`Skipped: tests in a browser. ${remedy}`);
}

export const describeWithBrowser = describe.skipIf(!executablePath);

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

export interface WatchedPage {
  page: Page;
  /** Uncaught errors, console errors and dialogs so far. A sound page leaves this empty. */
  problems: string[];
  /** The address of every request so far. */
  requests: string[];
}

/** A blank page in the test file's one browser, which closes when the file ends. */
export async function newPage(options?: Parameters<Browser["newPage"]>[0]): Promise<WatchedPage> {
  browser ??= chromium.launch({ executablePath, args: FLAGS });
  const page = await (await browser).newPage(options);
  const problems: string[] = [];
  const requests: string[] = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(message.text());
  });
  page.on("dialog", (dialog) => {
    problems.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  page.on("request", (request) => requests.push(request.url()));
  return { page, problems, requests };
}
