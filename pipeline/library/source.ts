import { z } from "zod";
import { INPUT_FORMATS, type ReadOptions } from "../../services/ingest/input/options.js";
import type { Reject } from "../../services/ingest/outcome.js";
import { option, PapersortError } from "../../shared/errors.js";
import type { Paper, Retraction } from "../../shared/paper.js";
import { TAXONOMIES } from "../../shared/taxonomy.js";
import { counted } from "../../shared/text/counted.js";
import type { Batch, BatchReport } from "../reading/batch.js";
import type { Input } from "../reading/input.js";
import { Notices } from "../reading/notices.js";
import { readRecords } from "../reading/reader.js";
import { callback, checkOptions, isIterable, type ShapeOf } from "./options.js";

export type Papers = Iterable<Paper | Retraction> | AsyncIterable<Paper | Retraction>;

/** The paths of files and folders, or papers. */
export type Source = string | readonly string[] | Papers;

export interface SourceOptions extends ReadOptions {
  /** Hears of each bad record. Without it, they give one process warning. The rest go on. */
  onReject?: (reject: Reject) => void;
  /** Hears what there is to know about how a file was read. Without it, each is a process warning. */
  onNotice?: (notice: string) => void;
}

const text = z.string().min(1).optional();

const readShape = {
  inputFormat: z.enum(INPUT_FORMATS).optional(),
  labelColumn: text,
  titleColumn: text,
  idColumn: text,
  authorColumn: text,
  venueColumn: text,
  sheet: text,
  multiLabel: z.boolean().optional(),
  lang: text,
  taxonomy: z.enum(TAXONOMIES).optional(),
  idPrefix: z.string().optional(),
  encoding: text,
  delimiter: text,
} satisfies ShapeOf<ReadOptions>;

export const sourceOptionsSchema = z.strictObject({
  ...readShape,
  onReject: callback<(reject: Reject) => void>(),
  onNotice: callback<(notice: string) => void>(),
});

/** Reads files as the commands do, and gives their records in papersort's own shape. */
export async function* read(
  source: Source,
  options: SourceOptions = {},
): AsyncGenerator<Paper | Retraction> {
  const checked = checkOptions(sourceOptionsSchema, options, "read");
  for await (const records of itemsOf(readRecords(toInput(source, checked, "read")), checked)) {
    for (const record of records) {
      yield record.type === "paper" ? record.paper : { id: record.id, deleted: true };
    }
  }
}

/** `call` names the function in errors. */
export function toInput(source: unknown, options: ReadOptions, call: string): Input {
  const read = z.object(readShape).parse(options);
  const paths = [source].flat();
  if (paths.length > 0 && paths.every((path) => typeof path === "string")) return { paths, read };
  if (isIterable(source)) return { paths: [], records: source, read };
  const wanted = "paths, or papers in an iterable, such as [paper]";
  throw new PapersortError("usage", `${call}() takes ${wanted}.`);
}

/** The items of each batch. Rejects go to the caller's listener. */
export async function* itemsOf<Item>(
  batches: AsyncIterable<Batch<Item>>,
  options: SourceOptions,
): AsyncGenerator<Item[]> {
  const report = rejectReporter(options);
  for await (const batch of batches) {
    report(batch);
    yield batch.items;
  }
}

/** For one call. */
export function rejectReporter({
  onReject,
  onNotice = warn,
}: SourceOptions): (batch: BatchReport) => void {
  let hasWarned = false;
  const notices = new Notices();
  return (batch) => {
    const { rejects } = batch;
    for (const notice of notices.add(batch)) onNotice(notice);
    if (onReject) for (const reject of rejects) onReject(reject);
    if (onReject || hasWarned || rejects.length === 0) return;
    hasWarned = true;
    const { source, line, reason } = rejects[0]!;
    const fact = `At least ${counted(rejects.length, "record")} could not be read`;
    const remedy = `${option("onReject")} hears of them all`;
    warn(`${fact} (${source}:${line}: ${reason}); ${remedy}.`);
  };
}

function warn(message: string): void {
  process.emitWarning(message, "PapersortWarning");
}
