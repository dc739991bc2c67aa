import { Command, Option } from "commander";
import { DEFAULT_STATE, type StartOptions, type StateOptions } from "../pipeline/engine/options.js";
import { type ClassifyOptions, METHODS } from "../services/classifier/options.js";
import { dimensionsFor } from "../services/ingest/features/projection.js";
import { INPUT_FORMATS, type ReadOptions } from "../services/ingest/input/options.js";
import { PapersortError } from "../shared/errors.js";
import {
  HASH_BITS,
  MAX_DIMENSIONS,
  MAX_PROJECT_DENSITY,
  OMISSIONS,
  type RequestedSettings,
} from "../shared/settings.js";
import { TAXONOMIES } from "../shared/taxonomy.js";
import { listOf, nonEmpty, numberBetween, wholeNumber } from "./parsers.js";

export interface CommandSpec {
  name: string;
  description: string;
  flags: (Option | Option[])[];
  examples: string[];
}

/** A parser cannot wait for a file, so `--labels` is read just before the command starts. */
class UnreadLabels {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export function defineCommand({ name, description, flags, examples }: CommandSpec): Command {
  const command = new Command(name).description(description);
  for (const flag of flags.flat()) command.addOption(flag);
  command.hook("preAction", async () => {
    const { format, labels, encoding } = command.opts();
    if (format === "jsonl") command.setOptionValue("json", true);
    if (!(labels instanceof UnreadLabels)) return;
    const { readDeclaredLabels } = await import("../pipeline/reading/declared-labels.js");
    const source = command.getOptionValueSource("labels") ?? "cli";
    command.setOptionValueWithSource(
      "labels",
      await readDeclaredLabels(labels.text, encoding),
      source,
    );
  });
  const lines = examples.map((example) => `  ${example}`).join("\n");
  return command.addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:\n${lines}`);
}

const OFF = /^(?:0|false|no|off)$/i;

/** A flag that an operator would set, so it also reads PAPERSORT_<FLAG>. */
export function operatorFlag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  const variable = `PAPERSORT_${option.name().replaceAll("-", "_").toUpperCase()}`;
  // Commander turns a switch on for any value at all.
  const value = process.env[variable];
  if (value === "" || (option.isBoolean() && OFF.test(value ?? ""))) delete process.env[variable];
  return option.env(variable);
}

export function inGroup(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(`${heading}:`));
}

export interface StateFlags {
  state: string;
}

export function stateFlag(): Option {
  return operatorFlag("--state <dir>", "the RocksDB folder")
    .argParser(nonEmpty)
    .default(DEFAULT_STATE);
}

/** By the time that a command starts, these are the engine's options. */
export type StartFlags = StartOptions;

export function startFlags(): Option[] {
  return inGroup("Starting with few papers or none", [
    operatorFlag(
      "--labels <list|file>",
      "labels that need no papers: A,B,C, or a table of label and description",
    ).argParser((text) => new UnreadLabels(nonEmpty(text))),
    operatorFlag(
      "--from <file|name>",
      "start from a saved model, or a starter: fields, disciplines",
    ).argParser(nonEmpty),
  ]);
}

export interface SettingsFlags extends RequestedSettings {
  projectError?: number;
  expectedPapers?: number;
}

export function settingsFlags(): Option[] {
  return inGroup("Feature settings (remembered with the state)", [
    operatorFlag(
      "--taxonomy <name>",
      "the labels to use; default: by each record's format",
    ).choices(TAXONOMIES),
    multiLabelFlag(),
    operatorFlag("--hash-bits <n>", "bits of a feature's hash; default 32").argParser(
      wholeNumber(HASH_BITS.min, HASH_BITS.max),
    ),
    operatorFlag(
      "--without <kinds>",
      "feature kinds to leave out, such as abstract,pair; or meaning",
    ).argParser(listOf(OMISSIONS.filter((kind) => kind !== "dimension"))),
    operatorFlag("--project <dims>", "project features to this many dimensions").argParser(
      wholeNumber(1, MAX_DIMENSIONS),
    ),
    operatorFlag("--project-error <e>", "choose dimensions that keep distances within this error")
      .argParser(numberBetween(0.01, 0.99))
      .conflicts("project"),
    operatorFlag("--expected-papers <n>", "the corpus size, for --project-error").argParser(
      wholeNumber(2),
    ),
    operatorFlag("--project-density <n>", "dimensions that a feature goes to; default 1").argParser(
      wholeNumber(1, MAX_PROJECT_DENSITY),
    ),
  ]);
}

export function multiLabelFlag(
  description = "learn all of a paper's labels, and answer with a set",
): Option {
  return operatorFlag("--multi-label", description);
}

export function requestedSettings(flags: SettingsFlags): RequestedSettings {
  const { taxonomy, hashBits, without, projectDensity, projectError, expectedPapers } = flags;
  let { project } = flags;
  if (projectError !== undefined) {
    if (expectedPapers === undefined) {
      throw new PapersortError("usage", "--project-error needs --expected-papers; give both.");
    }
    project = dimensionsFor(expectedPapers, projectError);
  }
  return { taxonomy, hashBits, without, project, projectDensity, multiLabel: flags.multiLabel };
}

export function stateOptions(flags: StateFlags & SettingsFlags & StartFlags): StateOptions {
  const { state, labels, from } = flags;
  return { state, labels, from, ...requestedSettings(flags) };
}

export interface ReadingFlags extends ReadOptions {
  strict?: boolean;
  rejects?: string;
  jobs?: number;
  quiet?: boolean;
}

export function readingFlags(): Option[] {
  return inGroup("Reading", [
    new Option("--input-format <name>", "default: known by content").choices(INPUT_FORMATS),
    new Option("--label-column <name>", "the column or field that holds the label"),
    new Option("--title-column <name>", "the column or field that holds the title"),
    new Option("--id-column <name>", "the column or field that holds the id"),
    new Option("--author-column <name>", "the column or field that holds the authors"),
    new Option("--venue-column <name>", "the column or field that holds the venue"),
    new Option("--sheet <name>", "a workbook's sheet, or its number; default: the first of papers"),
    new Option("--encoding <name>", "for text that is neither Unicode nor Windows-1252"),
    new Option("--delimiter <char>", "a table's separator, or tab; default: known by content"),
    operatorFlag("--lang <code>", "skip papers that state another language"),
    new Option("--id-prefix <text>", "put this before each id, to keep sources apart"),
    operatorFlag("--strict", "exit 1 if any record is rejected"),
    new Option("--rejects <file>", "also write rejected records there, as JSON Lines"),
    operatorFlag("--jobs <n>", "threads to use; default: as many as pay").argParser(
      wholeNumber(1, 64),
    ),
    quietFlag(),
  ]);
}

export function quietFlag(): Option {
  return operatorFlag("--quiet", "no progress and no summary");
}

export function readOptions(flags: ReadingFlags): ReadOptions {
  const { labelColumn, titleColumn, idColumn, authorColumn, venueColumn } = flags;
  const { inputFormat, sheet, lang, idPrefix, taxonomy, multiLabel, encoding, delimiter } = flags;
  const columns = { labelColumn, titleColumn, idColumn, authorColumn, venueColumn };
  return {
    ...columns,
    inputFormat,
    sheet,
    lang,
    idPrefix,
    taxonomy,
    multiLabel,
    encoding,
    delimiter,
  };
}

export function classifyFlags(): Option[] {
  return inGroup("Labelling", [
    operatorFlag("--method <name>", "the scorer; default blend").choices(METHODS),
    operatorFlag("--top <k>", "labels to name, the best included; default 3").argParser(
      wholeNumber(1),
    ),
    minConfidenceFlag(),
    new Option("--explain", "show the evidence for each label"),
  ]);
}

export function minConfidenceFlag(): Option {
  return operatorFlag("--min-confidence <p>", "give no label below this confidence").argParser(
    numberBetween(0, 1),
  );
}

export function classifyOptions(flags: ClassifyOptions): ClassifyOptions {
  const { method, top, minConfidence, explain } = flags;
  return { method, top, minConfidence, explain };
}

export interface OutputFlags {
  format?: "jsonl" | "csv" | "table";
  json?: boolean;
}

export function outputFlags(): Option[] {
  return inGroup("Writing", [
    operatorFlag("--format <name>", "default: a table on a terminal, else jsonl").choices([
      "jsonl",
      "csv",
      "table",
    ]),
    new Option("--json", "the same as --format jsonl"),
  ]);
}

/** For a command that prints one result, where `outputFlags` are for a stream of them. */
export function jsonFlags(): Option[] {
  return [
    new Option("--json", "print JSON"),
    new Option("--format <name>", "jsonl is the same as --json").choices(["jsonl", "table"]),
  ];
}
