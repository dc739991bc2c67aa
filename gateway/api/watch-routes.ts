import { z } from "zod";
import { withOther } from "../../services/clusterer/strays.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";
import type { Status } from "../../shared/model/model.js";
import { HttpError } from "../http/errors.js";
import { gapFrame, sendEvents } from "../http/event-stream.js";
import { KEPT_EVENTS, MAX_STREAM_READERS } from "../limits.js";
import { heldStatus, largestLabels, oncePer } from "./label-lists.js";
import {
  localOf,
  type Parts,
  pathValue,
  type Route,
  route,
  text,
  trueOrFalse,
  wholeNumber,
} from "./route.js";
import * as schemas from "./schemas.js";

const STREAM_HEADERS = {
  "content-type": "text/event-stream; charset=utf-8",
  "cache-control": "no-store",
  "x-content-type-options": "nosniff",
  // Otherwise nginx holds the events back.
  "x-accel-buffering": "no",
};

/** The routes that show what the pipeline does. */
export function watchRoutes({ backend, labeller, activity, closing }: Parts): Route[] {
  const answeringWith = oncePer(() => labeller.describe());
  return [
    route({
      name: "streamLabels",
      method: "GET",
      path: "/v1/labels",
      summary: "Follow the label stream; the header Last-Event-ID resumes it",
      query: z.strictObject({
        recent: wholeNumber(0, KEPT_EVENTS.items).default(0).describe("Past events to start with."),
      }),
      produces: "text/event-stream",
      answer: schemas.streamEvent,
      handle({ query, request, reply }) {
        const { events } = activity;
        if (events.readers >= MAX_STREAM_READERS) {
          const fault = `The stream has its limit of ${MAX_STREAM_READERS} readers`;
          throw new HttpError("unavailable", `${fault}; close one, or try again later.`);
        }
        const lastId = request.headers["last-event-id"];
        const resumed = lastId ? events.after(String(lastId)) : undefined;
        const response = reply.hijack().raw.writeHead(200, STREAM_HEADERS);
        response.write(lastId && resumed === undefined ? gapFrame(null) : ":\n\n");
        const from = resumed ?? Math.max(events.start, events.end - query.recent);
        sendEvents(events, response, from, closing);
      },
    }),
    route({
      name: "review",
      method: "GET",
      path: "/v1/review",
      summary: "List the recent unlabelled papers that the model is least sure of",
      query: z.strictObject({ limit: wholeNumber(1, 100).default(10).describe("Papers to list.") }),
      answer: schemas.review,
      async handle({ query }) {
        const papers = await activity.review.leastCertain(labeller, query.limit);
        return { total: activity.review.size, papers };
      },
    }),
    route({
      name: "topics",
      method: "GET",
      path: "/v1/topics",
      summary: "List the topics, largest first",
      query: z.strictObject({
        limit: wholeNumber(1, 1000).default(100).describe("Topics to list."),
        other: trueOrFalse
          .default(false)
          .describe("Give all topics of one paper as a last topic, `other`, beyond the limit."),
      }),
      answer: schemas.topics,
      async handle({ query }) {
        const report = await backend.topics();
        const { papers = 0, topicCount = 0, topics = [], emerging = [] } = report ?? {};
        if (!query.other || !report) {
          return { papers, topicCount, topics: topics.slice(0, query.limit), emerging };
        }
        const rows = withOther(topics, report.strays, query.limit);
        return {
          papers,
          topicCount: topicCount - report.strays.topics,
          topics: rows.map((row) => ({ paper: null, recent: 0, growth: 1, ...row })),
          emerging,
        };
      },
    }),
    route({
      name: "topicPapers",
      method: "GET",
      path: "/v1/topics/{topic}",
      summary: "List the papers of a topic, or of `other`",
      query: z.strictObject({
        limit: wholeNumber(1, 1000).default(100).describe("Papers to list."),
        after: text.optional().describe("The last id of the page before."),
      }),
      answer: schemas.topicPapers,
      async handle({ query, request }) {
        const { engine } = localOf(backend, "list a topic's papers", "read the cluster events");
        return { papers: await engine.topics.papersOf(pathValue(request), query) };
      },
    }),
    route({
      name: "status",
      method: "GET",
      path: "/v1/status",
      summary: "Show what has been learned",
      query: z.strictObject({
        lag: trueOrFalse
          .default(true)
          .describe("False asks no broker, and shows the model held here."),
        labels: wholeNumber(0, MAX_LABELS).optional().describe("Name only so many, largest first."),
      }),
      answer: schemas.status,
      async handle({ query }) {
        const status = query.lag ? await backend.status() : heldStatus(labeller.learned);
        const { length: labelCount } = largestLabels(status);
        const answering = { ...answeringWith(labeller.model) };
        const first = (of: Status) => largestLabels(of).slice(0, query.labels);
        if (query.labels !== undefined) {
          answering.labels = first(heldStatus(labeller.model)).map(([label]) => label);
        }
        return {
          ...status,
          ...(query.labels !== undefined && { labels: Object.fromEntries(first(status)) }),
          labelCount,
          mode: backend.mode,
          answering,
          stream: activity.figures(),
        };
      },
    }),
  ];
}
