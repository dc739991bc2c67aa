import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeDelta } from "../../services/trainer/delta.js";
import { joinKinds, KINDS } from "../../shared/features.js";
import { encodeCounts } from "../../shared/model/counts/base.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { PrunedCounts } from "../../shared/model/counts/pruning/pruned-counts.js";
import { seededRandom } from "../../shared/random.js";
import { scratchFile, scratchFolder } from "../support/scratch.js";

const paperOf = (labels: string[], hashes: number[]) => ({
  labels,
  features: joinKinds(KINDS.map((_, kind) => (kind === 1 ? [...new Set(hashes)] : []))),
});
const bytesOf = (counts: Counts, leastTotal?: number) =>
  Buffer.concat([...encodeCounts(counts, { leastTotal })]).toString("base64");

/** Batches that learn and retract. The features crowd into two parts, which then have many blocks. */
function* history(seed: number, batches: number, vocabulary: number, labelCount: number) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  const hash = () => Math.imul(below(vocabulary), 0x9e3779b1) >>> 5;
  const held = [];
  for (let batch = 0; batch < batches; batch++) {
    const retracted = batch % 4 === 3 ? 0.7 : 0.2;
    yield Array.from({ length: 1 + below(3) }, () =>
      encodeDelta(
        Array.from({ length: 1 + below(20) }, () => {
          if (held.length > 0 && random() < retracted) {
            return { ...held.splice(below(held.length), 1)[0], sign: -1 };
          }
          const labels = new Set(
            Array.from({ length: 1 + below(3) }, () => `L${below(labelCount)}`),
          );
          held.push(paperOf([...labels], Array.from({ length: 30 }, hash)));
          return { ...held.at(-1), sign: 1 };
        }),
      ),
    );
  }
}

test("the kept counts, and a reader of their deltas, always equal the pruned whole", () => {
  const folder = scratchFolder();
  const cases = fc.record({
    seed: fc.nat(),
    leastTotal: fc.constantFrom(2, 3, 5, 40),
    leastSpilled: fc.constantFrom(1, 50, 4096),
    vocabulary: fc.constantFrom(40, 1000, 20_000),
    labelCount: fc.constantFrom(2, 300),
  });
  let spilled = 0;
  fc.assert(
    fc.property(cases, ({ seed, vocabulary, labelCount, ...options }) => {
      const pruned = new PrunedCounts({ ...options, folder });
      const [whole, reader] = [new Counts(), new Counts()];
      for (const segments of history(seed, 16, vocabulary, labelCount)) {
        whole.applyAll(segments);
        reader.apply(pruned.applyAll(segments));
        const expected = bytesOf(whole, options.leastTotal);
        expect(bytesOf(pruned.kept)).toBe(expected);
        expect(bytesOf(reader)).toBe(expected);
        expect(pruned.rare.features).toBe(whole.features - reader.features);
      }
      spilled = Math.max(spilled, pruned.rare.diskBytes);
      pruned.close();
    }),
    { seed: 1, numRuns: 40 },
  );
  // More than one read's worth, and none of it under a name.
  expect(spilled).toBeGreaterThan(32 * 1024);
  expect(readdirSync(folder)).toEqual([]);
});

test("a folder that cannot be written is named, with the remedy", () => {
  const folder = join(scratchFile("plain", ""), "below");
  const pruned = new PrunedCounts({ leastTotal: 2, folder, leastSpilled: 1 });
  const delta = encodeDelta([{ ...paperOf(["a"], [1]), sign: 1 }]);
  expect(() => pruned.applyAll([delta])).toThrow(/cannot be written to .*below.*make room/);
});
