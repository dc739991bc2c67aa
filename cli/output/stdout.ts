import { systemCodeOf } from "../../shared/errors.js";
import { fileError } from "../../shared/files.js";
import { isPipeClosed, stop } from "../stop.js";
import { clearProgress } from "./progress.js";

/** Writes to standard output and waits until it is taken. A closed pipe stops the command quietly. */
export async function print(text: string | Uint8Array): Promise<void> {
  if (text.length === 0 || isPipeClosed()) return;
  if (process.stdout.isTTY) clearProgress();
  try {
    await new Promise<void>((resolve, reject) => {
      process.stdout.write(text, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    if (systemCodeOf(error) !== "EPIPE") throw fileError("write", "standard output", error);
    stop("closed-pipe");
  }
}

export function printJson(value: unknown): Promise<void> {
  return print(`${JSON.stringify(value, null, process.stdout.isTTY ? 2 : undefined)}\n`);
}
