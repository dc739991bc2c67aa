import { z } from "zod";
import { STARTER_MODELS } from "../../pipeline/engine/models.js";
import type { TopicSummary } from "../../services/clusterer/stream/report.js";
import type { LabelEvent } from "../../shared/events.js";
import { STATUS_OF_CODE } from "../http/errors.js";

/** The named shapes of the API. They describe it: the readers check what comes in. */
export const SHAPES = z.registry<{ id: string }>();

export function named<Schema extends z.ZodType>(
  id: string,
  description: string,
  schema: Schema,
): Schema {
  const described = schema.describe(description);
  SHAPES.add(described, { id });
  return described;
}

export const texts = z.array(z.string());
export const count = z.int().min(0);
export const counts = z.record(z.string(), count);
export const share = z.number().min(0).max(1);
export const chances = z.array(z.object({ label: z.string(), confidence: share }));

export const paper = named(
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
      labels: texts.describe(
        "Best first. It is learned under the first, or with `multiLabel` all.",
      ),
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
    alternatives: chances,
    reason: z.enum(["no-model", "no-known-features", "low-confidence"]).optional(),
    given: z.string().optional().describe("The label that came with the paper."),
    model: z.string().describe("The model version that scored it."),
    labels: chances.optional().describe("With `multiLabel`: the set to assign, best first."),
    givenLabels: texts.optional().describe("With `multiLabel`: all that came with the paper."),
    path: chances.optional().describe("Where the label is a path: its ancestors, broadest first."),
    score: z.number().optional(),
    evidence: z
      .array(z.object({ kind: z.string(), text: z.string(), weight: z.number() }))
      .optional()
      .describe("It adds up to `score`. A kind is a feature's, or `meaning`, `path` or `prior`."),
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
    labelEvent.extend({
      title: z.string().optional(),
      learned: z
        .literal(true)
        .optional()
        .describe("The model had learned it, so it proves nothing."),
    }),
    z.object({ type: z.literal("retraction"), id: z.string() }),
    z.object({ type: z.literal("gap"), missed: count.nullable() }),
  ]),
);

export const receipt = named(
  "Receipt",
  "The records are stored.",
  z.object({ accepted: count, ids: texts }),
);

export const readingFaults = {
  skipped: counts,
  rejects: z.array(z.object({ source: z.string(), line: count, reason: z.string() })),
  notices: texts,
};

export const fileContent = named(
  "FileContent",
  "The file's records, and what could not be read.",
  z.object({
    records: z.array(record),
    ...readingFaults,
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

export const topic = named(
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

export const topicPapers = named(
  "TopicPapers",
  "Some papers of a topic. Pass the last id as `after` for more.",
  z.object({ papers: z.array(z.object({ id: z.string(), title: z.string() })) }),
);

export const status = named(
  "Status",
  "What has been learned, which model answers, and how the stream has gone since the start.",
  z.object({
    papers: count,
    features: count,
    labels: counts,
    labelCount: count,
    labelsPastLimit: count.optional(),
    digest: z.string(),
    model: z.string(),
    meaning: count.optional(),
    from: z
      .object({ name: z.string(), model: z.string(), papers: count })
      .optional()
      .describe("The model that the state started from."),
    settings: z.record(z.string(), z.unknown()),
    minCount: count.optional().describe("On Kafka: features of fewer papers are left out."),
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
      leftOut: count,
      accuracy: share.nullable(),
      recentAccuracy: share.nullable(),
      recentLabels: counts,
    }),
  }),
);

const name = z.string().trim().min(1);

export const declaration = named(
  "Declaration",
  "Labels that exist before any paper has them. A description stands in for a name that says little.",
  z.strictObject({
    labels: z
      .array(z.union([name, z.strictObject({ label: name, description: z.string().optional() })]))
      .min(1),
  }),
);

export const start = named(
  "Start",
  "A starter model to learn on top of.",
  z.strictObject({ from: z.enum(STARTER_MODELS) }),
);

export const renaming = named(
  "Renaming",
  "A label, and its new name or the label that it joins.",
  z.strictObject({ from: name, to: name }),
);

export const renamed = named(
  "Renamed",
  "The papers that had the old label, and whether the new name was in use already.",
  z.object({ papers: count, merged: z.boolean() }),
);

export const labelList = named(
  "LabelList",
  "Labels of the model that answers, with their papers. `total` counts all that match.",
  z.object({ total: count, labels: z.array(z.object({ label: z.string(), papers: count })) }),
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
