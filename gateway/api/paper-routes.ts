import { z } from "zod";
import type { Accepted } from "../../pipeline/reading/batch.js";
import { withTaxonomy } from "../../pipeline/reading/features.js";
import { METHODS } from "../../services/classifier/options.js";
import { readRecord } from "../../services/ingest/formats/record.js";
import { INPUT_FORMATS } from "../../services/ingest/input/options.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { Serial } from "../../shared/serial.js";
import { HttpError } from "../http/errors.js";
import { MAX_TOP, MAX_WAITING_BYTES } from "../limits.js";
import { readBody } from "./records.js";
import {
  type Call,
  oneOf,
  type Parts,
  type Route,
  route,
  trueOrFalse,
  wholeNumber,
} from "./route.js";
import * as schemas from "./schemas.js";
import { readUpload } from "./upload.js";

const SHARE = { error: "must be a number from 0 to 1" };
const text = z.string({ error: "must be given once" }).min(1, { error: "must not be empty" });

const classifyQuery = z
  .strictObject({
    method: oneOf(METHODS).describe("The scorer."),
    top: wholeNumber(1, MAX_TOP).describe("Labels to name, the best included."),
    minConfidence: z.coerce
      .number(SHARE)
      .min(0, SHARE)
      .max(1, SHARE)
      .describe("Give no label below this confidence."),
    explain: trueOrFalse.describe("Add the evidence."),
  })
  .partial();

const readQuery = z
  .strictObject({
    name: text.describe("What messages call the file."),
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

/** The routes that take papers. */
export function paperRoutes({ backend, labeller }: Parts): Route[] {
  const uploads = new Serial();
  let waitingBytes = 0;

  function recordsOf({ body, request }: Call<unknown>) {
    const options = withTaxonomy({}, labeller.learned.settings);
    return readBody(body, request.headers["content-type"], options);
  }

  /** Holds a body's place in the queue for as long as `work` takes. */
  async function queued<Result>(body: Buffer, work: () => Promise<Result>): Promise<Result> {
    if (waitingBytes + body.length > MAX_WAITING_BYTES) {
      throw new HttpError("unavailable", "Too many requests are waiting; try again in a moment.");
    }
    waitingBytes += body.length;
    return work().finally(() => {
      waitingBytes -= body.length;
    });
  }

  async function write(records: Accepted[]) {
    await backend.write(records);
    const ids = records.map((record) => (record.type === "paper" ? record.paper.id : record.id));
    return { accepted: ids.length, ids };
  }

  return [
    route({
      name: "classify",
      method: "POST",
      path: "/v1/classify",
      summary: "Label papers, and change nothing",
      query: classifyQuery,
      body: schemas.papers,
      answer: schemas.answers,
      handle: (call) =>
        queued(call.body, async () => {
          const { records, isList } = await recordsOf(call);
          const papers = records.map((record, index) => {
            if (record.type === "paper") return record.paper;
            const place = { field: "deleted", index: isList ? index : undefined };
            throw new HttpError("input", "Send retractions to /v1/papers.", place);
          });
          const events = await mapInSlices(papers, (paper) => labeller.classify(paper, call.query));
          return isList ? events : events[0];
        }),
    }),
    route({
      name: "addPapers",
      method: "POST",
      path: "/v1/papers",
      summary: "Label each paper on the stream, learn it if it has a label, and cluster it",
      body: schemas.records,
      answer: schemas.receipt,
      handle: (call) => queued(call.body, async () => write((await recordsOf(call)).records)),
    }),
    route({
      name: "retractPaper",
      method: "DELETE",
      path: "/v1/papers/{id}",
      summary: "Retract a paper, whether or not it is known",
      answer: schemas.receipt,
      handle({ request }) {
        const { "*": id } = request.params as Record<string, string>;
        const outcome = readRecord({ id, deleted: true }, {});
        if (outcome.type === "retraction") return write([outcome]);
        const fault = outcome.type === "reject" ? outcome.reason : "it is no id";
        throw new HttpError("input", `Cannot retract this: ${fault}.`, { field: "id" });
      },
    }),
    route({
      name: "readFile",
      method: "POST",
      path: "/v1/read",
      summary: "Turn a file of any format that the command reads into records",
      query: readQuery,
      body: "file",
      answer: schemas.fileContent,
      handle({ body, query: { name = "the file", ...read } }) {
        const options = withTaxonomy(read, labeller.learned.settings);
        // One at a time, since each may unpack to many times its size.
        return queued(body, () => uploads.run(() => readUpload(body, name, options)));
      },
    }),
  ];
}
