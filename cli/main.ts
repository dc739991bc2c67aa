#!/usr/bin/env node

import { readdirSync, readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { PapersortError } from "../shared/errors.js";
import { packageFile } from "../shared/package-file.js";
import { plainText } from "./output/text.js";
import { withFlags } from "./output/wording.js";

/** Each file in `commands` exports one command, and imports its heavy parts only when it runs. */
async function loadCommands(wanted: string | undefined): Promise<Command[]> {
  const folder = new URL("commands/", import.meta.url);
  const all = readdirSync(folder).filter((file) => file.endsWith(".js"));
  const files = all.includes(`${wanted}.js`) ? [`${wanted}.js`] : all;
  const modules: { command: Command }[] = await Promise.all(
    files.map((file) => import(new URL(file, folder).href)),
  );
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
