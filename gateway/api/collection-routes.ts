import { z } from "zod";
import { COLLECTION_LIMITS } from "../../pipeline/collection/file-content.js";
import { ORDERS } from "../../pipeline/collection/types.js";
import { withTaxonomy } from "../../pipeline/reading/features.js";
import { HttpError } from "../http/errors.js";
import { MAX_FILE_BYTES } from "../limits.js";
import * as schemas from "./collection-schemas.js";
import { attach, BYTES, downloadQuery, readQuery, worded } from "./file-routes.js";
import { readLabels, readRequest } from "./records.js";
import {
  localOf,
  oneOf,
  type Parts,
  pathValue,
  type Route,
  route,
  trueOrFalse,
  wholeNumber,
} from "./route.js";

const NUMBERS = { error: "must be papers' numbers with commas between" };
const numbers = z.string(NUMBERS).regex(/^(?:\d+(?:,\d+)*)?$/, NUMBERS);
const numbersIn = (list: string | undefined) => list?.split(",").map(Number);

/** The routes of the collection, which a state keeps. */
export function collectionRoutes({ backend, labeller, waiting }: Parts): Route[] {
  const collection = () =>
    localOf(backend, "keep a collection", "serve a state folder for that").collection;

  return [
    route({
      name: "collection",
      method: "GET",
      path: "/v1/collection",
      summary: "Show the collection's files, what is left to review, and the estimated accuracy",
      answer: schemas.overview,
      handle: () => collection().overview(),
    }),
    route({
      name: "deleteCollection",
      method: "DELETE",
      path: "/v1/collection",
      summary: "Delete the collection's files and text from the state",
      query: z.strictObject({
        forget: trueOrFalse.default(false).describe("Also take its papers out of the model."),
      }),
      answer: schemas.overview,
      async handle({ query }) {
        await collection().delete(query);
        return collection().overview();
      },
    }),
    route({
      name: "addFile",
      method: "POST",
      path: "/v1/collection/files",
      summary: "Keep a file, in place of any other of its name, and learn its labels",
      query: readQuery,
      body: "file",
      bodyLimit: MAX_FILE_BYTES,
      answer: schemas.overview,
      async handle({ body, query: { name = "papers", ...read } }) {
        await waiting.holdFile(body, () => collection().addFile(name, body, read));
        return collection().overview();
      },
    }),
    route({
      name: "downloadFile",
      method: "GET",
      path: "/v1/collection/files/{name}",
      summary: "Give a file back with its papers' labels added",
      query: downloadQuery,
      produces: BYTES,
      async handle({ query, request, reply }) {
        const download = await collection().download(pathValue(request), {
          ...query,
          word: worded,
        });
        if (!download) throw missing("file");
        return attach(download, reply);
      },
    }),
    route({
      name: "removeFile",
      method: "DELETE",
      path: "/v1/collection/files/{name}",
      summary: "Delete one file; what it taught stays in the model",
      answer: schemas.overview,
      async handle({ request }) {
        if (!(await collection().removeFile(pathValue(request)))) throw missing("file");
        return collection().overview();
      },
    }),
    route({
      name: "listPapers",
      method: "GET",
      path: "/v1/collection/papers",
      summary: "Search, filter and sort the collection's papers",
      query: schemas.filter.extend({
        numbers: numbers.optional().describe("Only these papers, such as `1,5,9`."),
        order: oneOf(ORDERS).default("file").describe("`doubt` puts the least sure guess first."),
        offset: wholeNumber(0, COLLECTION_LIMITS.records).default(0).describe("Papers to pass."),
        limit: wholeNumber(1, 1000).default(50).describe("Papers to list."),
      }),
      answer: schemas.listing,
      handle: ({ query }) => collection().list({ ...query, numbers: numbersIn(query.numbers) }),
    }),
    route({
      name: "getPaper",
      method: "GET",
      path: "/v1/collection/papers/{id}",
      summary: "Show one paper of the collection",
      answer: schemas.collectedPaper,
      async handle({ request }) {
        const paper = await collection().paper(pathValue(request));
        if (!paper) throw missing("paper");
        return paper;
      },
    }),
    route({
      name: "collectionTopics",
      method: "GET",
      path: "/v1/collection/topics",
      summary: "List the topics of the collection's titles",
      answer: schemas.collectionTopics,
      handle: async () => ({ topics: await collection().topics() }),
    }),
    route({
      name: "reviewCollection",
      method: "GET",
      path: "/v1/collection/review",
      summary: "List the papers whose labels would teach the model most",
      query: z.strictObject({
        limit: wholeNumber(1, 100).default(10).describe("Papers to list."),
        skip: numbers.optional().describe("Papers to leave out, such as `1,5,9`."),
      }),
      answer: schemas.questions,
      handle: async ({ query }) => ({
        papers: await collection().review(query.limit, numbersIn(query.skip)),
      }),
    }),
    route({
      name: "correct",
      method: "POST",
      path: "/v1/collection/corrections",
      summary: "Label one paper or many, and teach the model",
      body: schemas.correction,
      answer: schemas.changed,
      async handle(call) {
        const { ids = [], where, labels, reviewed } = await readRequest(call, schemas.correction);
        const changed = await collection().correct({
          ...(where ? { where } : { ids }),
          labels: labels && readLabels(labels, withTaxonomy({}, labeller.learned.settings)),
          reviewed,
        });
        return { changed };
      },
    }),
    route({
      name: "undo",
      method: "POST",
      path: "/v1/collection/undo",
      summary: "Reverse the latest correction",
      answer: schemas.changed,
      handle: async () => ({ changed: await collection().undo() }),
    }),
  ];
}

function missing(thing: string): HttpError {
  return new HttpError("not-found", `The collection has no such ${thing}.`);
}
