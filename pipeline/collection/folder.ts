// A collection in its state. Its labels are not here: they are those of the state's ledger.
//
//     collection/contents.json   {version, files: [{name, stored, read}], checks: [{id, right, confidence}]}
//     collection/STORED          each file, byte for byte

import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { parseJson } from "../../services/ingest/formats/json-text.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { PapersortError } from "../../shared/errors.js";
import { fileError, readWholeFile, writeWholeFile } from "../../shared/files.js";
import { checkVersion, FORMAT_VERSIONS } from "../../shared/formats.js";
import type { Check } from "./estimate.js";
import { suffixOf } from "./file-content.js";

export interface StoredFile {
  name: string;
  /** Its name in the folder. */
  stored: string;
  read: ReadOptions;
}

export interface Contents {
  files: StoredFile[];
  checks: Check[];
}

const CONTENTS = "contents.json";

const versioned = z.object({ version: z.number() });
const contents = z.object({
  files: z.array(
    z.object({
      name: z.string(),
      stored: z.string().regex(/^\w[\w.-]*$/),
      read: z.record(z.string(), z.string()),
    }),
  ),
  checks: z.array(z.object({ id: z.string(), right: z.boolean(), confidence: z.number() })),
});

export class Folder {
  readonly #path: string;

  constructor(state: string) {
    this.#path = join(state, "collection");
  }

  pathOf({ stored }: StoredFile): string {
    return join(this.#path, stored);
  }

  async read(): Promise<Contents> {
    const path = join(this.#path, CONTENTS);
    if (!existsSync(path)) return { files: [], checks: [] };
    const value = parseJson((await readWholeFile(path)).toString());
    const version = versioned.safeParse(value).data?.version;
    if (version) checkVersion(path, version, FORMAT_VERSIONS.collection);
    const { data } = contents.safeParse(value);
    if (version && data) return data;
    const remedy = "delete the collection and add its files again, which keeps your corrections";
    throw new PapersortError("damaged", `${path} is damaged; ${remedy}.`, { path });
  }

  /** The file belongs to the collection only once `write` lists it. */
  async put(name: string, bytes: Uint8Array, read: ReadOptions): Promise<StoredFile> {
    const file = { name, stored: randomUUID() + suffixOf(name), read };
    await mkdir(this.#path, { recursive: true }).catch(this.#cannotWrite);
    await writeWholeFile(this.pathOf(file), bytes);
    return file;
  }

  async write({ files, checks }: Contents): Promise<void> {
    const text = JSON.stringify({ version: FORMAT_VERSIONS.collection, files, checks });
    await writeWholeFile(join(this.#path, CONTENTS), text);
  }

  /** Deletes all other files, among them any that a crash left behind. */
  async keepOnly(files: readonly StoredFile[]): Promise<void> {
    if (files.length === 0) {
      return rm(this.#path, { recursive: true, force: true }).catch(this.#cannotWrite);
    }
    const kept = [CONTENTS, ...files.map(({ stored }) => stored)];
    for (const name of await readdir(this.#path)) {
      if (!kept.includes(name)) await rm(join(this.#path, name)).catch(this.#cannotWrite);
    }
  }

  readonly #cannotWrite = (error: unknown): never => {
    throw fileError("write", this.#path, error);
  };
}
