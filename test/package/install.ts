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

/** Packs a copy, because packing rebuilds the `dist` that other tests are running. */
export async function pack(leftOver: string): Promise<string> {
  const copy = scratchFolder();
  const skipped = [".git", ".papersort", "node_modules", "dist"];
  for (const name of readdirSync(".").filter((name) => !skipped.includes(name))) {
    cpSync(name, join(copy, name), { recursive: true });
  }
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  mkdirSync(join(copy, "dist"));
  writeFileSync(join(copy, leftOver), "");
  const destination = scratchFolder();
  await run(copy, "npm", "pack", "--pack-destination", destination);
  return join(destination, readdirSync(destination)[0]);
}

/** A new project that depends on the tarball. */
export async function install(tarball: string): Promise<string> {
  const project = scratchFolder();
  writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
  // With the lock, npm picks versions that its cache holds. It drops those that nothing asks for.
  cpSync("package-lock.json", join(project, "package-lock.json"));
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const nodeTypes = `@types/node@${packages["node_modules/@types/node"].version}`;
  await run(project, "npm", "install", "--prefer-offline", "--no-audit", tarball, nodeTypes);
  if (existsSync(join(project, "node_modules/typescript"))) {
    throw new Error("Dev dependencies were installed, and could hide a missing dependency.");
  }
  return project;
}
