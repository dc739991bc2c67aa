import { annotateFile, checkAnnotatable } from "../pipeline/annotate/annotate.js";
import { judgeBy, topicNames } from "../pipeline/annotate/judge.js";
import { isWorkbook, writeAnnotated } from "../pipeline/annotate/output.js";
import { VerdictTally } from "../pipeline/annotate/verdict.js";
import { withLedger } from "../pipeline/engine/learned.js";
import { withTaxonomy } from "../pipeline/reading/features.js";
import type { ClassifyOptions } from "../services/classifier/options.js";
import { PapersortError } from "../shared/errors.js";
import type { KafkaOptions } from "../shared/kafka/deployment/options.js";
import type { ReadingFlags } from "./flags.js";
import { type ModelFlags, openLabeller } from "./model-source.js";
import { note } from "./output/progress.js";
import { print } from "./output/stdout.js";
import { counted, formatCount } from "./output/text.js";
import { withFlags } from "./output/wording.js";
import { withReporter } from "./reporter.js";

export type AnnotateFlags = ModelFlags &
  ReadingFlags &
  ClassifyOptions & { output?: string; withTopics?: boolean };

/** The `annotate` command. */
export async function annotateAndWrite(
  file: string,
  flags: AnnotateFlags,
  isStateNamed: boolean,
  kafka?: KafkaOptions,
): Promise<void> {
  const { output, withTopics } = flags;
  await checkAnnotatable(file);
  if (output === undefined && process.stdout.isTTY && (await isWorkbook(file))) {
    throw new PapersortError("usage", "A workbook cannot be shown on a terminal; give --output.");
  }
  const labeller = await openLabeller(flags, isStateNamed, kafka);
  const state = kafka || (flags.model !== undefined && !isStateNamed) ? undefined : flags.state;
  const tally = new VerdictTally();
  let isWhole = false;
  await withLedger(state, (lookUp) =>
    withReporter([file], flags, async (reporter) => {
      const { input, summary } = reporter;
      const { signal } = input;
      const read = withTaxonomy(input.read, labeller.model.settings);
      try {
        if (withTopics) reporter.showStep("Clustering");
        const topics = withTopics ? await topicNames({ ...input, read }) : undefined;
        const pieces = annotateFile(file, {
          read,
          withTopics,
          signal,
          judge: judgeBy({ labeller, lookUp, topics }),
          word: withFlags,
          onBatch(batch, verdicts) {
            tally.add(verdicts);
            summary.labelled = tally.given + tally.guessed;
            summary.unanswered = tally.unanswered;
            reporter.addBatch(batch);
          },
        });
        if (output !== undefined) await writeAnnotated(file, output, pieces);
        else for await (const piece of pieces) await print(piece);
        isWhole = true;
      } catch (error) {
        if (!signal?.aborted) throw error;
      }
    }),
  );
  if (flags.quiet || !isWhole) return;
  const where = output === undefined ? "" : ` in ${output}`;
  note(
    `Of the labels${where}, ${formatCount(tally.given)} are yours and ${formatCount(tally.guessed)} the model's.`,
  );
  if (tally.corrected === 0) return;
  note(
    `For ${counted(tally.corrected, "paper")} the state has another label than the file, and that was written; if the file is right, learn it first.`,
  );
}
