import { readdirSync } from "node:fs";
import type { Command } from "commander";

/** Every command by name, with its action and its hooks taken out, so that a command line can be tried safely. */
export const commands = new Map<string, Command>();

for (const file of readdirSync("cli/commands")) {
  const { command } = await import(`../../cli/commands/${file.replace(/\.ts$/, "")}.ts`);
  command.action(() => undefined).exitOverride();
  // They read the files that flags name, and Commander has no call to remove one.
  command._lifeCycleHooks = {};
  commands.set(command.name(), command.configureOutput({ writeErr: () => undefined }));
}

/** Throws if the command, a flag or a value would be refused. */
export function parseOnly([name, ...args]: string[]): Command {
  const command = commands.get(name);
  if (!command) throw new Error(`There is no command ${name}.`);
  return command.parse(args, { from: "user" });
}
