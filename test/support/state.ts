import { join } from "node:path";
import { succeed } from "./cli.js";
import { samplePapers } from "./papers.js";
import { scratchFolder } from "./scratch.js";

/** A state folder that does not exist yet. */
export function newState(): string {
  return join(scratchFolder(), "state");
}

export async function learned(...args: string[]): Promise<string> {
  const state = newState();
  await succeed(["learn", ...args, "--state", state]);
  return state;
}

export async function statusOf(state: string) {
  return JSON.parse(await succeed(["status", "--json", "--state", state]));
}

/** Enough distinct papers for many chunks: about 2,000 to the megabyte. */
export function manyPapers(count: number) {
  return Array.from({ length: count }, (_, i) => {
    const others = [3, 7, 11, 13].map((step) => samplePapers[(i * step + (i >> 5)) % 200].title);
    return { ...samplePapers[i % 200], id: `m${i}`, abstract: `${others.join(". ")} n${i % 997}` };
  });
}
