import { expect, it } from "vitest";
import { succeed } from "../support/cli.js";
import { commands, parseOnly } from "../support/commands.js";

/** The arguments that each example gives to papersort, up to a pipe, redirection or comment. */
function examplesIn(help: string): string[][] {
  const section = help.split(/^Examples?:$/m)[1] ?? "";
  return [...section.matchAll(/(?<=\s)papersort ([^|>#\n]*)/g)].map(([, line]) =>
    [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word),
  );
}

it.each([...commands.keys()])("%s --help has examples that it accepts", async (name) => {
  const examples = examplesIn(await succeed([name, "--help"]));
  expect(examples.map(([command]) => command)).toContain(name);
  for (const args of examples) expect(() => parseOnly(args), args.join(" ")).not.toThrow();
});

it("papersort --help lists every command, and has examples that they accept", async () => {
  const help = await succeed(["--help"]);
  for (const name of commands.keys()) expect(help).toMatch(new RegExp(`^  ${name} `, "m"));
  const examples = examplesIn(help);
  expect(examples).not.toHaveLength(0);
  for (const args of examples) expect(() => parseOnly(args), args.join(" ")).not.toThrow();
});

it("would notice an example with a wrong flag or value", () => {
  expect(() => parseOnly(["learn", "--nonsense"])).toThrow(/unknown option/);
  expect(() => parseOnly(["classify", "--method", "nonsense"])).toThrow(/invalid/);
});
