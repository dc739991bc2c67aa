import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FastifyReply } from "fastify";
import { z } from "zod";
import { type Download, downloadOf } from "../../pipeline/collection/download.js";
import {
  type FileContent,
  type HeldFile,
  readFileContent,
  suffixOf,
} from "../../pipeline/collection/file-content.js";
import { previewFile } from "../../pipeline/collection/preview.js";
import { withTaxonomy } from "../../pipeline/reading/features.js";
import { INPUT_FORMATS } from "../../services/ingest/input/options.js";
import { fileError } from "../../shared/files.js";
import { otherIdOf } from "../../shared/paper.js";
import { forClient } from "../http/errors.js";
import { MAX_FILE_BYTES, MAX_RECORDS, MAX_UNPACKED_BYTES } from "../limits.js";
import { preview } from "./collection-schemas.js";
import { type Call, oneOf, type Parts, type Route, route, text, trueOrFalse } from "./route.js";
import { fileContent } from "./schemas.js";

export const readQuery = z
  .strictObject({
    name: text.describe("What the file is called."),
    inputFormat: oneOf(INPUT_FORMATS).describe("By default it is known by its content."),
    labelColumn: text.describe("The column or field that holds the label."),
    titleColumn: text.describe("The column or field that holds the title."),
    idColumn: text.describe("The column or field that holds the id."),
    authorColumn: text.describe("The column or field that holds the authors."),
    venueColumn: text.describe("The column or field that holds the venue."),
    sheet: text.describe("A workbook's sheet, by name or by number from 1."),
    encoding: text.describe("For text that is neither Unicode nor Windows-1252."),
    delimiter: text.describe("A table's separator, or `tab`."),
    idPrefix: text.describe("Put before each id, to keep sources apart."),
  })
  .partial();

export const downloadQuery = z.strictObject({
  withTopics: trueOrFalse.default(false).describe("Add each paper's topic."),
});

export const BYTES = "application/octet-stream";
const READ_LIMITS = { records: MAX_RECORDS, unpackedBytes: MAX_UNPACKED_BYTES };

/** The routes that take a file, and keep nothing of it. */
export function fileRoutes({ backend, labeller, waiting }: Parts): Route[] {
  function withUpload<Result>(
    { body, query: { name = "the file", ...read } }: Call<z.output<typeof readQuery>>,
    work: (file: HeldFile) => Promise<Result>,
  ): Promise<Result> {
    return waiting.holdFile(body, async () => {
      const folder = await mkdtemp(join(tmpdir(), "papersort-upload-")).catch(cannotWrite);
      const path = join(folder, `upload${suffixOf(name)}`);
      try {
        await writeFile(path, body).catch(cannotWrite);
        return await work({ path, name, read: withTaxonomy(read, labeller.learned.settings) });
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    });
  }

  return [
    route({
      name: "readFile",
      method: "POST",
      path: "/v1/read",
      summary: "Turn a file of any format that the command reads into records",
      query: readQuery,
      body: "file",
      answer: fileContent,
      async handle(call) {
        const content = await withUpload(call, (file) => readFileContent(file, READ_LIMITS));
        const otherIds = content.records.flatMap((record) => {
          const otherId = otherIdOf(record);
          return otherId ? [[record.id, otherId]] : [];
        });
        return { ...content, ...wordedFaults(content), otherIds: Object.fromEntries(otherIds) };
      },
    }),
    route({
      name: "previewFile",
      method: "POST",
      path: "/v1/preview",
      summary: "Show how a file and its columns are understood",
      query: readQuery,
      body: "file",
      bodyLimit: MAX_FILE_BYTES,
      answer: preview,
      async handle(call) {
        const shown = await withUpload(call, previewFile);
        return { ...shown, ...wordedFaults(shown), fault: shown.fault && worded(shown.fault) };
      },
    }),
    route({
      name: "annotateFile",
      method: "POST",
      path: "/v1/annotate",
      summary: "Give a file back with its papers' labels added",
      query: readQuery.extend(downloadQuery.shape),
      body: "file",
      bodyLimit: MAX_FILE_BYTES,
      produces: BYTES,
      async handle({ query: { withTopics, ...query }, ...call }) {
        const lookUp = backend.local?.engine.state.trainer.lookUp;
        const setup = { labeller, lookUp, withTopics, word: worded };
        const download = await withUpload({ ...call, query }, (file) => downloadOf(file, setup));
        return attach(download, call.reply);
      },
    }),
  ];
}

export function attach({ name, bytes }: Download, reply: FastifyReply): Buffer {
  const escaped = encodeURIComponent(name).replace(
    /['()*]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16)}`,
  );
  reply.type(BYTES).header("content-disposition", `attachment; filename*=UTF-8''${escaped}`);
  return bytes;
}

export function worded(text: string): string {
  return forClient(text, Object.keys(readQuery.shape));
}

function wordedFaults({ rejects, notices }: Pick<FileContent, "rejects" | "notices">) {
  return {
    rejects: rejects.map((reject) => ({ ...reject, reason: worded(reject.reason) })),
    notices: notices.map(worded),
  };
}

function cannotWrite(error: unknown): never {
  throw fileError("write", tmpdir(), error);
}
