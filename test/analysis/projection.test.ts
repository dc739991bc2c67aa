import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import {
  dimensionsFor,
  Projection,
  VECTOR_WEIGHTS,
} from "../../services/ingest/features/projection.js";
import { KINDS } from "../../shared/features.js";
import { succeed } from "../support/cli.js";
import { dataFile, describeWithData } from "../support/data.js";
import { featuresOf, listFeatures, SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { parseJsonLines, scratchFolder } from "../support/scratch.js";

const ERROR = 0.2;

function squaredDistance(a: Map<unknown, number>, b: Map<unknown, number>): number {
  let sum = 0;
  for (const [key, value] of a) sum += (value - (b.get(key) ?? 0)) ** 2;
  for (const [key, value] of b) if (!a.has(key)) sum += value ** 2;
  return sum;
}

/** For each pair of papers, how far the projection moves their squared distance, as a share. */
function distortions(papers, dimensions: number, density: number): number[] {
  const projection = new Projection(dimensions, density);
  const vectors = papers.map(featuresOf).map((record) => {
    const weighted = listFeatures(record).map(({ kind, hash }) => [
      `${kind} ${hash}`,
      VECTOR_WEIGHTS[KINDS.indexOf(kind)],
    ]);
    return { exact: new Map(weighted), projected: projection.project(record.features) };
  });
  return vectors.flatMap((a, i) =>
    vectors
      .slice(0, i)
      .map(
        (b) => squaredDistance(a.projected, b.projected) / squaredDistance(a.exact, b.exact) - 1,
      ),
  );
}

const shareBeyond = (errors) => errors.filter((e) => Math.abs(e) > ERROR).length / errors.length;

describe("projection", () => {
  const papers = samplePapers.slice(0, 80);
  const dimensions = dimensionsFor(papers.length, ERROR);

  it("takes its dimensions from --project-error: 4,179 for 73.5 million papers at 0.2", async () => {
    const state = ["--state", join(scratchFolder(), "state")];
    const bound = ["--project-error", "0.2", "--expected-papers", "73500000"];
    await succeed(["learn", SAMPLE_FILE, ...bound, ...state]);
    const { settings, features } = JSON.parse(await succeed(["status", "--json", ...state]));
    expect(settings.project).toBe(4179);
    expect(features).toBeLessThanOrEqual(2 * 4179);
  });

  it("keeps every distance between short papers within the bound at density 8", () => {
    expect(shareBeyond(distortions(papers, dimensions, 8))).toBe(0);
  });

  it("at density 1 keeps all but a few, with no bias", () => {
    const errors = distortions(papers, dimensions, 1);
    expect(shareBeyond(errors)).toBeLessThan(0.01);
    expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length)).toBeLessThan(0.01);
  });

  it("breaks the bound with a twentieth of the dimensions", () => {
    expect(shareBeyond(distortions(papers, Math.round(dimensions / 20), 8))).toBeGreaterThan(0.1);
  });
});

describeWithData("projection of arXiv papers", () => {
  it("keeps every distance within the bound at density 4, and nearly every one at 1", () => {
    const lines = gunzipSync(readFileSync(dataFile("arxiv/2025.jsonl.gz")))
      .toString()
      .split("\n", 200);
    const papers = parseJsonLines(lines.join("\n")).map(({ title, abstract }) => ({
      title,
      abstract,
    }));
    const dimensions = dimensionsFor(papers.length, ERROR);
    expect(shareBeyond(distortions(papers, dimensions, 4))).toBe(0);
    // The bound is proved for dense matrices. With one entry a column, two heavy features may meet.
    expect(shareBeyond(distortions(papers, dimensions, 1))).toBeLessThan(0.001);
  });
});
