import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type CorpusOptions, type CorpusReport, readLabelled } from "../analysis/corpus.js";
import type { TermOptions } from "../analysis/options.js";
import type { CorpusPaper } from "../analysis/papers.js";
import { listFiles } from "../services/ingest/input/chunks.js";
import { PapersortError } from "../shared/errors.js";
import { fileError } from "../shared/files.js";
import type { FeatureSettings } from "../shared/settings.js";
import type { ReadingFlags } from "./flags.js";
import { type Reporter, refuseToOverwrite, withReporter } from "./reporter.js";

export interface Reading {
  /** Each list of files gives one list of papers. */
  sources: string[][];
  settings: FeatureSettings;
  forms: CorpusOptions;
  /** Files that the command will write, by flag. */
  outputs?: Record<string, string | undefined>;
}

/** Runs a command that needs all its papers in memory before it can start. */
export async function withCorpus(
  { sources, settings, forms, outputs = {} }: Reading,
  flags: ReadingFlags & TermOptions,
  work: (corpora: CorpusPaper[][], reporter: Reporter) => Promise<void>,
): Promise<void> {
  const named = sources.map((paths) => (paths.length > 0 ? paths : ["-"]));
  const paths = named.flat();
  if (paths.filter((path) => path === "-").length > 1) {
    throw new PapersortError("usage", "Standard input can be read only once; name a file.");
  }
  const inputs = [...(await listFiles(paths)), ...(flags.stopWords ? [flags.stopWords] : [])];
  checkOutputs({ ...outputs, "--rejects": flags.rejects }, inputs);

  await withReporter(sources.flat().length > 0 ? paths : [], flags, async (reporter) => {
    const corpora: CorpusPaper[][] = [];
    for (const paths of named) {
      const input = { ...reporter.input, paths };
      const onBatch = (batch: CorpusReport) => {
        reporter.addBatch(batch);
        reporter.summary.retitled += batch.retitled;
      };
      corpora.push(await readLabelled(input, settings, onBatch, forms));
      if (input.signal?.aborted) return;
    }
    // There is nothing to commit from here on, and a handler could not run during a long fit.
    process.removeAllListeners("SIGINT").removeAllListeners("SIGTERM");
    await work(corpora, reporter);
  });
}

/** A wrong path is reported at once, not after minutes of work. */
function checkOutputs(outputs: Record<string, string | undefined>, inputs: string[]): void {
  const flagOf = new Map<string, string>();
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    const other = flagOf.get(resolve(path));
    if (other || path === "") {
      throw new PapersortError("usage", `${flag} needs a file of its own; name another.`);
    }
    flagOf.set(resolve(path), flag);
    refuseToOverwrite(path, inputs, flag);
    try {
      accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
        throw Object.assign(new Error(), { code: "EISDIR" });
      }
    } catch (error) {
      throw fileError("write", path, error);
    }
  }
}
