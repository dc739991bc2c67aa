import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe } from "vitest";

const named = process.env.PAPERSORT_DATA;
const folder = resolve(named ?? "../shared/data");
const present = existsSync(join(folder, "arxiv"));

if (named && !present) throw new Error(`PAPERSORT_DATA names ${folder}, which has no corpora.`);
if (!present) console.warn("Skipped: tests on real corpora. Set PAPERSORT_DATA to run them.");

export const describeWithData = describe.skipIf(!present);

export function dataFile(name: string): string {
  return join(folder, name);
}
