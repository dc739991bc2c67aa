import { buffer } from "node:stream/consumers";
import { z } from "zod";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { PapersortError } from "../../shared/errors.js";
import { annotateFile, checkAnnotatable } from "../annotate/annotate.js";
import { judgeBy, topicNames } from "../annotate/judge.js";
import { writeAnnotated } from "../annotate/output.js";
import { type Judge, VerdictTally } from "../annotate/verdict.js";
import type { Engine } from "../engine/engine.js";
import type { Labeller } from "../engine/labeller.js";
import { Summary } from "../engine/summary.js";
import { withTaxonomy } from "../reading/features.js";
import { checkOptions, classifyOptionsSchema } from "./options.js";
import { rejectReporter, type SourceOptions, sourceOptionsSchema, toInput } from "./source.js";

export interface AnnotateOptions
  extends Pick<ClassifyOptions, "method" | "minConfidence">,
    Omit<SourceOptions, "taxonomy" | "multiLabel"> {
  /** The file to write, which may be the input. Without it, the result has the `bytes`. */
  output?: string;
  /** Also clusters the file, and adds each paper's topic. */
  withTopics?: boolean;
}

export interface AnnotateResult {
  read: number;
  /** Papers whose label is the file's or the state's. */
  given: number;
  /** Of the given: those whose label in the state is not the file's. */
  corrected: number;
  guessed: number;
  /** Papers that got no label, by reason. */
  unanswered: Record<string, number>;
  /** By reason. */
  skipped: Record<string, number>;
  rejected: number;
  bytes?: Buffer;
}

const annotateOptionsSchema = sourceOptionsSchema
  .omit({ taxonomy: true, multiLabel: true })
  .extend(classifyOptionsSchema.pick({ method: true, minConfidence: true }).shape)
  .extend({ output: z.string().min(1).optional(), withTopics: z.boolean().optional() });

export async function annotateWith(
  labeller: Labeller,
  engine: Engine | undefined,
  file: string,
  options: AnnotateOptions,
): Promise<AnnotateResult> {
  if (typeof file !== "string") throw new PapersortError("usage", "annotate() takes one path.");
  const checked = checkOptions(annotateOptionsSchema, options, "annotate");
  const { output, withTopics, method, minConfidence } = checked;
  const input = toInput(file, withTaxonomy(checked, labeller.model.settings), "annotate");
  await checkAnnotatable(file);
  const topics = withTopics ? await topicNames(input) : undefined;
  const classify = { method, minConfidence };
  const lookUp = engine?.state.trainer.lookUp;
  const byLatest = judgeBy({ labeller, classify, lookUp, topics });
  const judge: Judge = async (papers) => {
    await engine?.refresh("answering");
    return byLatest(papers);
  };
  const [summary, tally, report] = [new Summary(), new VerdictTally(), rejectReporter(checked)];
  const pieces = annotateFile(file, {
    read: input.read,
    judge,
    withTopics,
    onBatch(batch, verdicts) {
      summary.addBatch(batch);
      tally.add(verdicts);
      report(batch);
    },
  });
  if (output !== undefined) await writeAnnotated(file, output, pieces);
  const bytes = output === undefined ? { bytes: await buffer(pieces) } : {};
  const { read, skipped, rejected } = summary;
  return { read, ...tally, skipped, rejected, ...bytes };
}
