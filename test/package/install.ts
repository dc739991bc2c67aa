import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { scratchFolder } from "../support/scratch.js";

/** Runs a program that must succeed, and gives its standard output. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

function copyOfSources(): string {
  const copy = scratchFolder();
  const skipped = [".git", ".papersort", "node_modules", "dist"];
  for (const name of readdirSync(".").filter((name) => !skipped.includes(name))) {
    cpSync(name, join(copy, name), { recursive: true });
  }
  return copy;
}

/** The URL of a repository that holds the sources as they are now, committed or not. */
export async function gitUrl(): Promise<string> {
  const copy = copyOfSources();
  const author = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
  await run(copy, "git", "init");
  await run(copy, "git", "add", "--all");
  await run(copy, "git", ...author, "commit", "--no-gpg-sign", "--message", "Sources");
  return `git+${pathToFileURL(copy)}`;
}

/** Packs a copy, because packing rebuilds the `dist` that other tests are running. */
export async function pack(leftOver: string): Promise<string> {
  const copy = copyOfSources();
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  mkdirSync(join(copy, "dist"));
  writeFileSync(join(copy, leftOver), "");
  const destination = scratchFolder();
  await run(copy, "npm", "pack", "--pack-destination", destination);
  return join(destination, readdirSync(destination)[0]);
}

/** A new project that depends on a tarball or git URL. */
export async function install(source: string): Promise<string> {
  const project = scratchFolder();
  writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
  // With the lock, npm picks versions that its cache holds. It drops those that nothing asks for.
  cpSync("package-lock.json", join(project, "package-lock.json"));
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const nodeTypes = `@types/node@${packages["node_modules/@types/node"].version}`;
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", source, nodeTypes);
  if (existsSync(join(project, "node_modules/typescript"))) {
    throw new Error("Dev dependencies were installed, and could hide a missing dependency.");
  }
  return project;
}

/** What a project's packages take on disk. */
export async function megabytesInstalled(project: string): Promise<number> {
  return (Number.parseInt(await run(project, "du", "-sk", "node_modules"), 10) * 1024) / 1e6;
}
