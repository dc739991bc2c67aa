import { existsSync, statSync } from "node:fs";
import { LabelNumbers } from "../analysis/export/label-numbers.js";
import { libsvmFormatter } from "../analysis/export/libsvm.js";
import { EXPORT_BITS, type ExportWeighting, type TermOptions } from "../analysis/options.js";
import { stopWordsOf } from "../analysis/setup.js";
import { readTextFile } from "../analysis/text-file.js";
import { PapersortError } from "../shared/errors.js";
import { writeWholeFile } from "../shared/files.js";
import { newSettings } from "../shared/settings.js";
import { withCorpus } from "./corpus.js";
import { type ReadingFlags, requestedSettings, type SettingsFlags } from "./flags.js";
import { note } from "./output/progress.js";
import { print } from "./output/stdout.js";
import { counted, formatCount } from "./output/text.js";
import { isPipeClosed } from "./stop.js";

export interface ExportFlags extends SettingsFlags, ReadingFlags, TermOptions {
  output?: string;
  labels?: string;
  weighting: ExportWeighting;
  idfFrom?: string;
  norm?: "l2" | "none";
  ids?: boolean;
}

const LINES_AT_ONCE = 500;

export async function exportVectors(files: string[], flags: ExportFlags): Promise<void> {
  const { weighting, idfFrom, ids, features = "all" } = flags;
  checkFlags(flags);
  const output = flags.output === "-" ? undefined : flags.output;
  const labelFile = flags.labels ?? defaultLabelFile(output);
  const settings = newSettings(requestedSettings(flags));
  const { project, projectDensity, multiLabel } = settings;
  const bits = Math.min(flags.hashBits ?? EXPORT_BITS.usual, EXPORT_BITS.most);
  const normalise = flags.norm ? flags.norm === "l2" : weighting === "tfidf";
  const options = { weighting, normalise, bits, project, projectDensity, multiLabel, ids };
  // Terms are weighed first and projected after.
  const stopWords = await stopWordsOf(flags);
  const terms = { settings: { ...settings, project: null }, features, stopWords };
  const reading = {
    sources: idfFrom === undefined ? [files] : [files, [idfFrom]],
    settings,
    forms: { terms, keepUnlabelled: true },
    outputs: { "--output": output, "--labels": labelFile },
  };

  await withCorpus(reading, flags, async ([papers = [], idfPapers = papers], reporter) => {
    // The command fails when every record is rejected, and then it should replace no file.
    if (papers.length === 0 && reporter.summary.rejected > 0) return;
    const numbers = new LabelNumbers();
    if (labelFile && existsSync(labelFile) && statSync(labelFile).isFile()) {
      numbers.read(await readTextFile(labelFile), labelFile);
    }
    numbers.addLabelsOf(
      multiLabel
        ? papers.flatMap(({ labels }) => labels.map((label) => ({ labels: [label] })))
        : papers,
    );
    const numberLines = numbers.lines();
    if (labelFile) await writeWholeFile(labelFile, numberLines.map((line) => `${line}\n`).join(""));

    reporter.showStep("Writing vectors");
    const format = libsvmFormatter(options, numbers, idfPapers);
    function* pieces() {
      for (let start = 0; start < papers.length && !isPipeClosed(); start += LINES_AT_ONCE) {
        yield papers
          .slice(start, start + LINES_AT_ONCE)
          .map(format)
          .join("");
      }
    }
    if (output) await writeWholeFile(output, pieces());
    else for (const piece of pieces()) await print(piece);

    if (flags.quiet || isPipeClosed()) return;
    const width = formatCount(project ?? 2 ** bits);
    note(`Wrote ${counted(papers.length, "vector")} with indices from 1 to ${width}.`);
    if (labelFile) note(`The label numbers are in ${labelFile}.`);
    else note(`Label numbers (--labels FILE keeps them): ${numberLines.join(", ") || "none"}.`);
    if (papers.some(({ labels }) => labels.length === 0)) note("Papers with no label have 0.");
  });
}

function checkFlags({ features, weighting, idfFrom }: ExportFlags): void {
  if (features === "words" && weighting === "article") {
    throw new PapersortError(
      "usage",
      "The article weighs kinds, not words; add --weighting tf or tfidf to --features words.",
    );
  }
  if (idfFrom !== undefined && weighting !== "tfidf") {
    throw new PapersortError("usage", "--idf-from needs --weighting tfidf; give both.");
  }
}

/** Beside the output, unless that is a pipe or a device. */
function defaultLabelFile(output: string | undefined): string | undefined {
  if (!output) return undefined;
  return existsSync(output) && !statSync(output).isFile() ? undefined : `${output}.labels`;
}
