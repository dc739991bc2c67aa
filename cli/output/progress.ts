import { plainText } from "./text.js";
import { withFlags } from "./wording.js";

const CLEAR_LINE = "\r\x1b[K";
const REDRAW_MS = 200;

let isShown = false;
let drawnAt = performance.now();

/** Redraws the one status line, if standard error is a terminal. `force` skips the throttle. */
export function showProgress(describe: () => string, force = false): void {
  if (!process.stderr.isTTY) return;
  if (!force && performance.now() - drawnAt < REDRAW_MS) return;
  drawnAt = performance.now();
  isShown = true;
  const width = (process.stderr.columns || 80) - 1;
  process.stderr.write(CLEAR_LINE + plainText(describe()).slice(0, width));
}

export function clearProgress(): void {
  if (isShown) process.stderr.write(CLEAR_LINE);
  isShown = false;
}

/** Writes a line for people to standard error. */
export function note(line: string): void {
  clearProgress();
  process.stderr.write(`${plainText(withFlags(line))}\n`);
}
