#!/usr/bin/env node

import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { PapersortError } from "../shared/errors.js";
import { packageFile } from "../shared/package-file.js";
import { plainText } from "./output/text.js";
import { withFlags } from "./output/wording.js";

/** Each file in `commands` exports one command, and imports its heavy parts only when it runs. */
const COMMANDS = new Map<string, () => Promise<{ command: Command }>>([
  ["annotate", () => import("./commands/annotate.js")],
  ["backfill", () => import("./commands/backfill.js")],
  ["classify", () => import("./commands/classify.js")],
  ["cluster", () => import("./commands/cluster.js")],
  ["evaluate", () => import("./commands/evaluate.js")],
  ["export", () => import("./commands/export.js")],
  ["forget", () => import("./commands/forget.js")],
  ["learn", () => import("./commands/learn.js")],
  ["publish", () => import("./commands/publish.js")],
  ["read", () => import("./commands/read.js")],
  ["rename", () => import("./commands/rename.js")],
  ["run", () => import("./commands/run.js")],
  ["save", () => import("./commands/save.js")],
  ["serve", () => import("./commands/serve.js")],
  ["service", () => import("./commands/service.js")],
  ["status", () => import("./commands/status.js")],
  ["tail", () => import("./commands/tail.js")],
  ["terms", () => import("./commands/terms.js")],
  ["tune", () => import("./commands/tune.js")],
]);

async function loadCommands(wanted = ""): Promise<Command[]> {
  const loaders = COMMANDS.has(wanted) ? [COMMANDS.get(wanted)!] : [...COMMANDS.values()];
  const modules = await Promise.all(loaders.map((load) => load()));
  return modules.map(({ command }) => command);
}

async function main(): Promise<void> {
  const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
  const program = new Command("papersort")
    .description("Sorts scholarly papers into research fields, and learns from every labelled one.")
    .version(version)
    .showHelpAfterError("Add --help for the usage.")
    .exitOverride()
    .addHelpText(
      "after",
      `
Examples:
  papersort classify --title "Quark masses from lattice QCD"
  papersort learn labelled.jsonl
  papersort classify new.csv --format csv > labels.csv`,
    );
  for (const command of await loadCommands(process.argv[2])) {
    program.addCommand(command.copyInheritedSettings(program));
  }
  await program.parseAsync();
}

function exitCodeOf(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (!(error instanceof PapersortError)) throw error;
  process.stderr.write(`papersort: ${plainText(withFlags(error.message))}\n`);
  return error.code === "usage" ? 2 : 1;
}

// A closed pipe is no crash. A write of results reports its own failure, and notes can go unread.
process.stdout.on("error", () => undefined);
process.stderr.on("error", () => undefined);

try {
  await main();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}
