import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Trainer } from "../../../services/trainer/trainer.js";
import { ledgerKey } from "../../../shared/features.js";
import { encodeCounts } from "../../../shared/model/counts/base.js";
import {
  anyLabel,
  anyPaper,
  distinctPapers,
  featuresOf,
  samplePapers,
} from "../../support/papers.js";
import { scratchFolder } from "../../support/scratch.js";

const RUNS = { seed: 3, numRuns: 15 };

function recordOf(paper) {
  return paper.deleted ? { type: "retraction", id: paper.id } : featuresOf(paper);
}

/** Learns the batches in a run of its own, and gives all that the state then holds. */
async function learnWith(batches, folder = scratchFolder(), lane = "live", settings = {}) {
  const trainer = await Trainer.open(folder, settings);
  for (const batch of batches) await trainer.commit(batch.map(recordOf), { lane });
  await trainer.tidy();
  const { counts } = trainer;
  const base = Buffer.concat([...encodeCounts(counts)]).toString("base64");
  const held = { digest: counts.digest, base, sample: await trainer.sample(100) };
  await trainer.close();
  return held;
}

const learn = learnWith;

function batchesOf(papers, size) {
  const count = Math.ceil(papers.length / size);
  return Array.from({ length: count }, (_, i) => papers.slice(i * size, (i + 1) * size));
}

describe.each([{}, { multiLabel: true }])("laws with %j", (settings) => {
  const learn = (batches, folder) => learnWith(batches, folder, "live", settings);

  test("any order and any batching give the same counts", async () => {
    const twoOrders = distinctPapers.chain((papers) =>
      fc.tuple(fc.constant(papers), fc.shuffledSubarray(papers, { minLength: papers.length })),
    );
    const size = fc.integer({ min: 1, max: 9 });
    const law = fc.asyncProperty(twoOrders, size, async ([papers, shuffled], size) => {
      expect(await learn(batchesOf(shuffled, size))).toEqual(await learn([papers]));
    });
    await fc.assert(law, RUNS);
  });

  test("learning twice equals once, and two runs equal one", async () => {
    const law = fc.asyncProperty(distinctPapers, fc.nat(30), async (papers, cut) => {
      const once = await learn([papers]);
      const folder = scratchFolder();
      await learn([papers.slice(0, cut)], folder);
      expect(await learn([papers.slice(cut)], folder)).toEqual(once);
      expect(await learn([papers], folder)).toEqual(once);
    });
    await fc.assert(law, RUNS);
  });

  test("learning a paper as A and then as B equals learning it as B", async () => {
    const law = fc.asyncProperty(distinctPapers, anyLabel, async (papers, label) => {
      const corrected = { ...papers[0], labels: papers[0].labels.with(0, label) };
      const direct = await learn([[corrected, ...papers.slice(1)]]);
      expect(await learn([papers, [corrected]])).toEqual(direct);
    });
    await fc.assert(law, RUNS);
  });

  test("learning and forgetting leaves no trace, not even an empty label", async () => {
    const law = fc.asyncProperty(distinctPapers, anyPaper, async (papers, paper) => {
      const visitor = { ...paper, id: "visitor", labels: ["Alchemy", "Art", "Magic"] };
      const batches = [[visitor], papers, [{ id: "visitor", deleted: true }]];
      expect(await learn(batches)).toEqual(await learn([papers]));
    });
    await fc.assert(law, RUNS);
  });

  test("any history equals one pass over each paper's last labelled record", async () => {
    const unlabelled = anyPaper.map((paper) => ({ ...paper, labels: [] }));
    const change = fc.oneof(anyPaper, anyPaper, unlabelled, fc.constant({ deleted: true }));
    const record = fc
      .tuple(fc.constantFrom(..."abcde"), change)
      .map(([id, rest]) => ({ id, ...rest }));
    const history = fc.array(record, { maxLength: 40, size: "max" });
    const law = fc.asyncProperty(
      history,
      fc.integer({ min: 1, max: 40 }),
      async (history, size) => {
        const last = new Map();
        for (const record of history) {
          if (record.deleted) last.delete(record.id);
          else if (record.labels.length > 0) last.set(record.id, record);
        }
        expect(await learn(batchesOf(history, size))).toEqual(await learn([[...last.values()]]));
      },
    );
    await fc.assert(law, RUNS);
  });
});

test.each([
  ["correction", { id: "a", title: "gene", labels: ["Biology"] }],
  ["retraction", { id: "a", deleted: true }],
])("a live %s wins over history, whichever comes first", async (_, live) => {
  const history = [[{ id: "a", title: "quark", labels: ["Physics"] }]];
  const expected = await learn([[live]]);
  const [liveFirst, historyFirst] = [scratchFolder(), scratchFolder()];
  await learn([[live]], liveFirst);
  expect(await learn(history, liveFirst, "backfill")).toEqual(expected);
  await learn(history, historyFirst, "backfill");
  expect(await learn([[live]], historyFirst)).toEqual(expected);
});

test("the sample is the papers with the smallest id hashes, also after retractions", async () => {
  const keyOf = ({ id }) => ledgerKey(id).toString("hex");
  const sorted = samplePapers.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  const { sample } = await learn([samplePapers, [{ id: sorted[0].id, deleted: true }]]);
  expect(sample.map(({ key }) => key)).toEqual(sorted.slice(1, 101).map(keyOf));
});

test("the commonest spelling of a label is shown, and ties go by code point", async () => {
  const trainer = await Trainer.open(scratchFolder());
  const labels = ["art", " ART ", "Physics", "physics", "physics"];
  await trainer.commit(
    labels.map((label, i) => featuresOf({ id: `${i}`, title: "x y", labels: [label] })),
  );
  trainer.catchUp();
  expect(trainer.counts.labels.list()).toMatchObject([
    { name: "ART", papers: 2 },
    { name: "physics", papers: 3 },
  ]);
  await trainer.close();
});

test("counts survive the folding of deltas into a base", async () => {
  const words = (i) => Array.from({ length: 500 }, (_, j) => `w${i}x${j}`).join(" ");
  const papers = Array.from({ length: 900 }, (_, i) => ({
    id: `${i}`,
    abstract: words(i),
    labels: ["A"],
  }));
  const folder = scratchFolder();
  const folded = await learn(batchesOf(papers, 100), folder);
  expect(folded.base.length).toBeGreaterThan(2 ** 20);
  expect((await learn([], folder)).digest).toBe(folded.digest);
});

test("labels past the limit are not learned, and known labels go on", async () => {
  const trainer = await Trainer.open(scratchFolder(), { multiLabel: true }, { mostLabels: 3 });
  const records = (...sets) =>
    sets.map((set) => featuresOf({ id: set, title: "quark", labels: [...set] }));
  const refuse = () => {
    throw new Error("refused");
  };
  await expect(trainer.commit(records("xyz"), { vet: refuse })).rejects.toThrow("refused");
  const { effects } = await trainer.commit(records("ab", "bcd", "bc", "d", "a"));
  expect(effects).toEqual(["added", "too-many-labels", "added", "too-many-labels", "added"]);
  await trainer.close();
});

test("positions are stored with their batch", async () => {
  const folder = scratchFolder();
  const trainer = await Trainer.open(folder);
  await trainer.commit([], { positions: { file: { records: 7 } } });
  await trainer.close();
  const reopened = await Trainer.open(folder);
  expect(await reopened.position("file")).toEqual({ records: 7 });
  await reopened.close();
});
