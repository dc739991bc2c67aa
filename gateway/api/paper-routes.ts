import { z } from "zod";
import type { Accepted } from "../../pipeline/reading/batch.js";
import { withTaxonomy } from "../../pipeline/reading/features.js";
import { METHODS } from "../../services/classifier/options.js";
import { readRecord } from "../../services/ingest/formats/record.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { HttpError } from "../http/errors.js";
import { MAX_TOP } from "../limits.js";
import { readBody } from "./records.js";
import {
  type Call,
  oneOf,
  type Parts,
  pathValue,
  type Route,
  route,
  trueOrFalse,
  wholeNumber,
} from "./route.js";
import * as schemas from "./schemas.js";

const SHARE = { error: "must be a number from 0 to 1" };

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

/** The routes that take papers. */
export function paperRoutes({ backend, labeller, waiting }: Parts): Route[] {
  function recordsOf({ body, request }: Call<unknown>) {
    const options = withTaxonomy({}, labeller.learned.settings);
    return readBody(body, request.headers["content-type"], options);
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
        waiting.hold(call.body, async () => {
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
      handle: (call) => waiting.hold(call.body, async () => write((await recordsOf(call)).records)),
    }),
    route({
      name: "retractPaper",
      method: "DELETE",
      path: "/v1/papers/{id}",
      summary: "Retract a paper, whether or not it is known",
      answer: schemas.receipt,
      handle({ request }) {
        const outcome = readRecord({ id: pathValue(request), deleted: true }, {});
        if (outcome.type === "retraction") return write([outcome]);
        const fault = outcome.type === "reject" ? outcome.reason : "it is no id";
        throw new HttpError("input", `Cannot retract this: ${fault}.`, { field: "id" });
      },
    }),
  ];
}
