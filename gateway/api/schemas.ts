import { z } from "zod";
import type { TopicSummary } from "../../services/clusterer/stream/report.js";
import type { LabelEvent } from "../../shared/events.js";
import { STATUS_OF_CODE } from "../http/errors.js";

/** The named shapes of the API. They describe it: the readers check what comes in. */
export const SHAPES = z.registry<{ id: string }>();

function named<Schema extends z.ZodType>(id: string, description: string, schema: Schema): Schema {
  const described = schema.describe(description);
  SHAPES.add(described, { id });
  return described;
}

const texts = z.array(z.string());
const count = z.int().min(0);
const counts = z.record(z.string(), count);
const share = z.number().min(0).max(1);

const paper = named(
  "Paper",
  "One of title, abstract, authors, venue and keywords is enough. Records of OpenAlex, arXiv, OAG, Semantic Scholar and Crossref are read too.",
  z
    .object({
      id: z.string().describe("Without one, the paper gets an id from its content."),
      title: z.string(),
      abstract: z.string(),
      authors: texts,
      venue: z.string(),
      keywords: texts,
      year: z.int(),
      lang: z.string(),
      labels: texts.describe("Best first. The paper is learned under the first."),
    })
    .partial(),
);

const retraction = named(
  "Retraction",
  "Takes a paper out of the model.",
  z.object({ id: z.string(), deleted: z.literal(true) }),
);

const labelEvent = named(
  "LabelEvent",
  "The answer for one paper.",
  z.object({
    type: z.literal("label"),
    id: z.string(),
    label: z.string().nullable(),
    confidence: share,
    alternatives: z.array(z.object({ label: z.string(), confidence: share })),
    reason: z.enum(["no-model", "no-known-features", "low-confidence"]).optional(),
    given: z.string().optional().describe("The label that came with the paper."),
    model: z.string().describe("The model version that scored it."),
    score: z.number().optional(),
    evidence: z
      .array(z.object({ kind: z.string(), text: z.string(), weight: z.number() }))
      .optional(),
  }) satisfies z.ZodType<LabelEvent>,
);

const record = z.union([retraction, paper]);

export const papers = named("Papers", "One paper or a list.", z.union([paper, z.array(paper)]));
export const records = named(
  "Records",
  "One paper or retraction, or a list.",
  z.union([record, z.array(record)]),
);
export const answers = named(
  "Answers",
  "One event for one paper, and a list in the same order for a list.",
  z.union([labelEvent, z.array(labelEvent)]),
);

export const streamEvent = named(
  "StreamEvent",
  "The data of each server-sent event. Ignore types and fields that you do not know.",
  z.union([
    labelEvent.extend({ title: z.string().optional() }),
    z.object({ type: z.literal("retraction"), id: z.string() }),
    z.object({ type: z.literal("gap"), missed: count.nullable() }),
  ]),
);

export const receipt = named(
  "Receipt",
  "The records are stored.",
  z.object({ accepted: count, ids: texts }),
);

export const fileContent = named(
  "FileContent",
  "The file's records, and what could not be read.",
  z.object({
    records: z.array(record),
    skipped: counts,
    rejects: z.array(z.object({ source: z.string(), line: count, reason: z.string() })),
    notices: texts,
    otherIds: z
      .record(
        z.string(),
        z.union([z.object({ spare: z.string() }), z.object({ former: z.string() })]),
      )
      .describe("By id. Post each as its record's `otherId`, and a reused key replaces no paper."),
  }),
);

export const review = named(
  "Review",
  "Recent unlabelled papers, least certain first. Post one again with `labels` to correct it.",
  z.object({ total: count, papers: z.array(z.object({ paper, event: labelEvent })) }),
);

const topic = named(
  "Topic",
  "A group of similar titles.",
  z.object({
    topic: z.string(),
    name: z.string().describe("Up to three phrases from its titles."),
    size: count,
    words: texts,
    title: z.string().nullable().describe("Its most central title."),
    paper: z.string().nullable().describe("The id of that paper."),
    recent: count.describe("How many of the recent papers it has."),
    growth: z.number().describe("Its share of recent papers over its share of earlier ones."),
  }) satisfies z.ZodType<TopicSummary>,
);

export const topics = named(
  "Topics",
  "The largest topics, and those that grow fastest.",
  z.object({ papers: count, topicCount: count, topics: z.array(topic), emerging: z.array(topic) }),
);

export const status = named(
  "Status",
  "What has been learned, which model answers, and how the stream has gone since the start.",
  z.object({
    papers: count,
    features: count,
    labels: counts,
    labelsPastLimit: count.optional(),
    digest: z.string(),
    model: z.string(),
    meaning: count.optional(),
    settings: z.record(z.string(), z.unknown()),
    lag: counts.optional(),
    mode: z.enum(["embedded", "kafka"]),
    answering: z.object({
      source: z.enum(["learned", "starter", "named"]),
      name: z.string().optional(),
      model: z.string(),
      labels: texts,
    }),
    stream: z.object({
      events: count,
      judged: count,
      accuracy: share.nullable(),
      recentAccuracy: share.nullable(),
      recentLabels: counts,
    }),
  }),
);

export const health = named("Health", "The server is up.", z.object({ alive: z.literal(true) }));

export const failure = named(
  "Failure",
  "A refusal or failure, with the place of the fault where the request has one.",
  z.object({
    error: z.object({
      code: z.enum(Object.keys(STATUS_OF_CODE)),
      message: z.string(),
      field: z.string().optional(),
      index: count.optional(),
    }),
  }),
);
