import { readFileSync } from "node:fs";
import { PapersortError } from "../shared/errors.js";
import { fileError } from "../shared/files.js";

/** Never a flag, because anyone on the machine can read a command line. */
export function optionalSecret(variable: string): string | undefined {
  const file = process.env[`${variable}_FILE`];
  return file ? readText(file).replace(/\r?\n$/, "") : process.env[variable] || undefined;
}

export function secret(variable: string): string {
  const value = optionalSecret(variable);
  if (value) return value;
  throw new PapersortError(
    "usage",
    `The password is missing; set ${variable}, or name a file in ${variable}_FILE.`,
  );
}

export function readText(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw fileError("read", path, error);
  }
}
