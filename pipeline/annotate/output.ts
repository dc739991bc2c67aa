import { realpath } from "node:fs/promises";
import { option, PapersortError } from "../../shared/errors.js";
import { readStart, writeWholeFile } from "../../shared/files.js";

export async function isWorkbook(path: string): Promise<boolean> {
  return (await readStart(path)).toString("latin1").startsWith("PK\x03\x04");
}

/** Writes all of an annotated file or nothing, so `output` may be the input itself. */
export async function writeAnnotated(
  input: string,
  output: string,
  pieces: AsyncIterable<Buffer>,
): Promise<void> {
  const misleading = (await isWorkbook(input)) ? /\.(?:[ct]sv|jsonl?)$/i : /\.xlsx$/i;
  if (output !== input && misleading.test(output)) {
    const fact = `${input} comes back in its own format, which is not that of ${output}`;
    throw new PapersortError("usage", `${fact}; give ${option("output")} the same ending.`);
  }
  // A link to a file stays a link.
  await writeWholeFile(await realpath(output).catch(() => output), pieces);
}
