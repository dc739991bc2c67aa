import { Option } from "commander";
import type { Fields } from "../../services/ingest/formats/draft.js";
import type { IdentifiedPaper } from "../../shared/paper.js";
import { TAXONOMIES } from "../../shared/taxonomy.js";
import {
  defineCommand,
  multiLabelFlag,
  type OutputFlags,
  outputFlags,
  type ReadingFlags,
  readingFlags,
} from "../flags.js";
import type { Layout } from "../output/writer.js";

export const command = defineCommand({
  name: "read",
  description: "print records as they are understood, in papersort's own shape",
  flags: [
    new Option("--taxonomy <name>", "the labels to use; default: by each record's format").choices(
      TAXONOMIES,
    ),
    multiLabelFlag("also give the categories under which arXiv cross-lists a paper"),
    readingFlags().filter((flag) => flag.name() !== "jobs"),
    outputFlags(),
  ],
  examples: ["papersort read library.bib", "papersort read export.xlsx --sheet 2 > papers.jsonl"],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(read);

type Shown = IdentifiedPaper & { deleted?: true };

const FIELDS = [
  "id",
  "title",
  "abstract",
  "authors",
  "venue",
  "keywords",
  "year",
  "lang",
  "labels",
  "deleted",
] as const satisfies (keyof Fields)[];

/** A list that reads back the same: a lone item may hold a comma, and any may hold a semicolon. */
function cellOf(value: Shown[keyof Shown]): string | number | undefined {
  if (!Array.isArray(value)) return value === true ? "true" : value;
  const isPlain = value.length > 1 ? !/[;|]/.test(value.join("")) : !/[,;|]/.test(value[0]!);
  return isPlain ? value.join("; ") : JSON.stringify(value);
}

const LAYOUT: Layout<Shown> = {
  json: (record) => Object.fromEntries(FIELDS.map((field) => [field, record[field]])),
  csv: FIELDS.map((field) => ({ heading: field, value: (record) => cellOf(record[field]) })),
  table: [
    { heading: "id", width: 16, value: ({ id }) => id },
    { heading: "year", width: 4, value: ({ year }) => year },
    { heading: "title", value: ({ title, deleted }) => (deleted ? "(retracted)" : title) },
  ],
  details: (record) =>
    (["authors", "venue", "labels", "keywords", "abstract"] as const)
      .filter((field) => record[field])
      .map((field) => `${field}: ${[record[field]].flat().join("; ")}`),
};

async function read(files: string[], flags: ReadingFlags & OutputFlags) {
  const [{ withReporter }, { createWriter }, { readRecords }] = await Promise.all([
    import("../reporter.js"),
    import("../output/writer.js"),
    import("../../pipeline/reading/reader.js"),
  ]);
  await withReporter(files, flags, async (reporter) => {
    const write = await createWriter(flags, LAYOUT);
    for await (const batch of readRecords(reporter.input)) {
      reporter.addBatch(batch);
      await write(
        batch.items.map((it) => (it.type === "paper" ? it.paper : { id: it.id, deleted: true })),
      );
    }
  });
}
