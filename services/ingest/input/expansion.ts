import { PapersortError } from "../../../shared/errors.js";
import { FREE_EXPANSION_BYTES, MEGABYTE } from "./limits.js";

/** Refuses a file that unpacks to far more than any real one of its size does. */
export function checkExpansion(
  name: string,
  packed: number,
  unpacked: number,
  limit: number,
): void {
  if (unpacked <= FREE_EXPANSION_BYTES || unpacked <= limit * packed) return;
  const fault = `${name} expands to over ${FREE_EXPANSION_BYTES / MEGABYTE} MB and past the limit of ${limit} times its size`;
  throw new PapersortError("limit", `${fault}; if it is sound, give its records as plain text.`, {
    path: name,
  });
}
