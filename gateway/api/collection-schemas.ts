import { z } from "zod";
import type { Preview } from "../../pipeline/collection/preview.js";
import { type CollectedPaper, type Overview, SOURCES } from "../../pipeline/collection/types.js";
import { NAMINGS } from "../../services/ingest/formats/named.js";
import { oneOf, text } from "./route.js";
import { chances, count, named, paper, readingFaults, share, texts, topic } from "./schemas.js";

const identified = paper.extend({ id: z.string() });

export const filter = z
  .strictObject({
    search: z.string().describe("Words, each of which is in the paper's text or id."),
    label: text.describe("It has this label, or one below it in a path."),
    source: oneOf([...SOURCES, "open"]).describe("Of its label. `open` is `model` or `none`."),
    topic: text.describe("A topic of the collection, or `other`."),
  })
  .partial();

export const preview = named(
  "Preview",
  "How a file would be read, with its first papers and rejects.",
  z.object({
    columns: texts.describe("A table's header, or the keys of the first JSON record."),
    understood: z.partialRecord(z.enum(NAMINGS), z.string().optional()),
    fault: z.string().optional().describe("Why it cannot be read until a column is named."),
    papers: count,
    labelled: count,
    displaced: count.describe("Papers whose id a later one of another title has too."),
    withSeveral: count.describe("Papers with more than one label."),
    labelCount: count,
    rejected: count,
    sample: z.array(identified),
    ...readingFaults,
  }) satisfies z.ZodType<Preview>,
);

export const overview = named(
  "Collection",
  "The collection's files, and how far the work has come.",
  z.object({
    files: z.array(z.object({ name: z.string(), papers: count, leftOut: count })),
    papers: count,
    sources: z.object({ given: count, corrected: count, model: count, none: count }),
    toReview: count.describe("Papers with no guess, or with one below 0.8."),
    estimate: z
      .object({ accuracy: share, margin: z.number(), checks: count })
      .nullable()
      .describe("The accuracy of the guesses, and half of its 95% interval."),
    labelCount: count,
    labels: z.array(z.object({ label: z.string(), papers: count })).describe("The largest 100."),
    undoable: count,
    edition: z.string().describe("Changes with the files, and with it the papers' numbers."),
    version: z.string().describe("Changes whenever a label or a guess may have."),
    following: z.boolean().describe("Some guesses counted here are an earlier model's."),
  }) satisfies z.ZodType<Overview>,
);

export const collectedPaper = named(
  "CollectedPaper",
  "A paper of the collection. It has guesses only while the user has not labelled it.",
  z.object({
    number: count.describe("Its place, from 1. It holds until a file is added or removed."),
    paper: identified,
    source: z.enum(SOURCES),
    labels: texts,
    guesses: chances,
  }) satisfies z.ZodType<CollectedPaper>,
);

const collectedPapers = z.array(collectedPaper);

export const listing = named(
  "Listing",
  "A page of papers. `total` counts all that pass the filter.",
  z.object({ total: count, papers: collectedPapers }),
);

export const questions = named(
  "Questions",
  "Papers to review, in order. Answer each with `reviewed`, also where the guess is right.",
  z.object({ papers: collectedPapers }),
);

export const collectionTopics = named(
  "CollectionTopics",
  "The collection's topics, largest first, and last its strays as `other`.",
  z.object({ topics: z.array(topic.omit({ paper: true, recent: true, growth: true })) }),
);

export const correction = named(
  "Correction",
  "Labels for the papers with these `ids`, or for all that pass the filter `where`.",
  z
    .strictObject({
      ids: texts,
      where: filter,
      labels: texts.describe("Without it, guesses are accepted. Empty, it takes corrections back."),
      reviewed: z.boolean().describe("It answers a question of the review."),
    })
    .partial()
    .refine(({ ids, where }) => !ids !== !where, "give either ids or where"),
);

export const changed = named("Changed", "How many papers changed.", z.object({ changed: count }));
