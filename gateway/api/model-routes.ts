import { z } from "zod";
import { findLabels } from "./label-lists.js";
import { readLabels, readRequest } from "./records.js";
import { localOf, type Parts, type Route, route, wholeNumber } from "./route.js";
import * as schemas from "./schemas.js";

const LISTED = 100;

/** The routes about the model's labels and where it starts. */
export function modelRoutes({ backend, labeller }: Parts): Route[] {
  const largest = () => findLabels(labeller.model, "", LISTED);
  return [
    route({
      name: "findLabels",
      method: "GET",
      path: "/v1/model/labels",
      summary: "Find labels of the model that answers",
      query: z.strictObject({
        search: z.string().default("").describe("A part of the name."),
        limit: wholeNumber(1, 1000).default(LISTED).describe("Labels to list."),
      }),
      answer: schemas.labelList,
      handle: ({ query }) => findLabels(labeller.model, query.search, query.limit),
    }),
    route({
      name: "declareLabels",
      method: "POST",
      path: "/v1/model/labels",
      summary: "Declare labels, which then need no papers",
      body: schemas.declaration,
      answer: schemas.labelList,
      async handle(call) {
        const { engine } = localOf(backend, "declare labels", "start the services with them");
        const { labels } = await readRequest(call, schemas.declaration);
        await engine.declare(
          labels
            .map((each) => (typeof each === "string" ? { label: each } : each))
            .map((each) => ({ ...each, label: readLabels([each.label])[0]! })),
        );
        return largest();
      },
    }),
    route({
      name: "startFrom",
      method: "POST",
      path: "/v1/model/start",
      summary: "Make a state that has learned nothing start from a starter model",
      body: schemas.start,
      answer: schemas.labelList,
      async handle(call) {
        const { engine } = localOf(backend, "start from a starter", "start the services from it");
        await engine.startFrom((await readRequest(call, schemas.start)).from);
        return largest();
      },
    }),
    route({
      name: "renameLabel",
      method: "POST",
      path: "/v1/model/rename",
      summary: "Rename a label, or merge it into another",
      body: schemas.renaming,
      answer: schemas.renamed,
      async handle(call) {
        const { collection } = localOf(backend, "rename a label", "send its papers again");
        const { from, to } = await readRequest(call, schemas.renaming);
        return collection.rename(from, to);
      },
    }),
  ];
}
