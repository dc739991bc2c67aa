import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";

export const MAIN = resolve("dist/cli/main.js");

export interface CliOptions {
  input?: string | Uint8Array;
  env?: Record<string, string>;
  cwd?: string;
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  /** All that the process has printed so far. */
  output: { stdout: string; stderr: string };
  done: Promise<{ code: number | null; stdout: string; stderr: string }>;
}

/** Starts the built command and leaves its standard input open. */
export function start(args: string[], options: CliOptions = {}): Running {
  const env = { ...process.env, ...options.env };
  const child = spawn(process.execPath, [MAIN, ...args], { env, cwd: options.cwd });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  // The command may leave before it has read everything.
  child.stdin.on("error", () => undefined);
  return { child, output, done: once(child, "close").then(([code]) => ({ code, ...output })) };
}

/** Runs the built command to its end. */
export function papersort(args: string[], options: CliOptions = {}) {
  const running = start(args, options);
  running.child.stdin.end(options.input);
  return running.done;
}

/** Runs a command that must succeed, and gives its standard output. */
export async function succeed(args: string[], options: CliOptions = {}): Promise<string> {
  const { code, stdout, stderr } = await papersort(args, options);
  if (code !== 0) throw new Error(`papersort ${args.join(" ")} exited ${code}: ${stderr}`);
  return stdout;
}
