import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { messageOf, PapersortError } from "../../../shared/errors.js";
import type { Source } from "./sources.js";

/** Zip and Parquet keep their index at the end, so one that is not a file has to become one. */
export async function* onDisk(
  packed: Source,
  open: (path: string) => AsyncIterable<Source>,
): AsyncGenerator<Source> {
  if (packed.path) {
    yield* open(packed.path);
    return;
  }
  const folder = await mkdtemp(join(tmpdir(), "papersort-input-"));
  try {
    const path = join(folder, "copy");
    await pipeline(packed.bytes, createWriteStream(path)).catch((error) => {
      if (error instanceof PapersortError) throw error;
      const fault = `${packed.name} could not be copied to ${folder} (${messageOf(error)})`;
      throw new PapersortError("storage", `${fault}; give it as a file, or set TMPDIR.`);
    });
    for await (const source of open(path)) yield { ...source, position: packed.position };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
