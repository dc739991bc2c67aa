import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Activity } from "../../gateway/activity/activity.js";
import { embeddedBackend } from "../../gateway/backends/embedded.js";
import { Labeller } from "../../pipeline/engine/labeller.js";
import { Trainer } from "../../services/trainer/trainer.js";
import { PapersortError } from "../../shared/errors.js";
import { warningsTo } from "../../shared/log.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";
import { embeddedStatus } from "../support/deployment.js";
import { soon } from "../support/gateway.js";
import { samplePapers } from "../support/papers.js";
import { scratchFolder } from "../support/scratch.js";
import { backendContract } from "./contract.js";

// The real limit would take a minute to reach.
vi.mock("../../shared/model/counts/labels.js", async (original) => ({
  ...(await original()),
  MAX_LABELS: 50,
}));

describe("the embedded backend", () => {
  backendContract(async () => ({ mode: "embedded", flags: ["--state", scratchFolder()] }));

  const records = (papers) => papers.map((paper) => ({ type: "paper", paper }));

  async function open(papers) {
    const labeller = new Labeller(undefined, {});
    const host = { labeller, activity: new Activity(), log: warningsTo(), fail: vi.fn() };
    const backend = await embeddedBackend({ state: scratchFolder() })(host);
    onTestFinished(() => backend.close().finally(() => vi.restoreAllMocks()));
    await backend.write(records(papers));
    return { ...host, backend };
  }

  test("concurrent writes share commits, do not refit, and are read back at once", async () => {
    const { backend, labeller } = await open(samplePapers.slice(0, 199));
    const { model } = await embeddedStatus(samplePapers.slice(0, 199));
    await soon(() => expect(labeller.model.version).toBe(model));
    const { weights } = labeller.model;
    const commit = vi.spyOn(Trainer.prototype, "commit");
    const copies = samplePapers.slice(0, 18).map((paper) => ({ ...paper, id: `${paper.id}b` }));
    await Promise.all(records(copies).map((record) => backend.write([record])));
    expect(commit).toHaveBeenCalledTimes(2);
    expect(labeller.model.weights).toBe(weights);
    expect(labeller.model.counts.papers).toBe(217);
  });

  test("once quiet, the model is the one that `learn` makes, fitted in a thread", async () => {
    const more = samplePapers.map((paper) => ({
      id: `${paper.id}b`,
      title: paper.title,
      labels: paper.labels,
    }));
    const papers = [...samplePapers, ...more];
    const { labeller } = await open(papers);
    const { model } = await embeddedStatus(papers);
    await soon(() => expect(labeller.model.version).toBe(model));
  });

  test("a write that the disk refuses is not acknowledged, and gives no event", async () => {
    const { backend, activity, fail } = await open([]);
    const full = new PapersortError("storage", "The disk is full.");
    vi.spyOn(Trainer.prototype, "commit").mockRejectedValueOnce(full);
    await expect(backend.write(records(samplePapers.slice(0, 1)))).rejects.toBe(full);
    expect(activity.events.end).toBe(0);
    expect(fail).toHaveBeenCalledWith(full);
  });

  test("a label past the limit fails only the write that brought it", async () => {
    const { backend } = await open([]);
    const numbered = (i) => ({ id: `p${i}`, title: "Quarks", labels: [`L${i}`] });
    await backend.write(records(Array.from({ length: MAX_LABELS }, (_, i) => numbered(i))));
    const [fine, refused] = await Promise.allSettled([
      backend.write(records([{ ...numbered(1), id: "again" }])),
      backend.write(records([numbered(MAX_LABELS)])),
    ]);
    expect(fine.status).toBe("fulfilled");
    expect(refused.reason).toMatchObject({
      code: "limit",
      message: expect.stringMatching(/p50/),
    });
  });
});
