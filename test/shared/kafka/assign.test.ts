import fc from "fast-check";
import { expect, test } from "vitest";
import { assignPartitions } from "../../../shared/kafka/client/assign.js";

const sizes = (shares: number[][]) => shares.map((share) => share.length);

test("each partition gets one owner and shares are even, whatever members claim", () => {
  const claims = fc.array(fc.uniqueArray(fc.nat(20)), { minLength: 1, maxLength: 6 });
  const law = fc.property(fc.nat(16), claims, (count, held) => {
    const shares = assignPartitions(count, held);
    expect(shares.flat().sort((a, b) => a - b)).toEqual([...Array(count).keys()]);
    expect(Math.max(...sizes(shares)) - Math.min(...sizes(shares))).toBeLessThanOrEqual(1);
  });
  fc.assert(law, { seed: 1 });
});

test("a newcomer takes only its own share, and a leaver's partitions alone move", () => {
  const law = fc.property(fc.nat(16), fc.integer({ min: 2, max: 6 }), (count, members) => {
    const before = assignPartitions(count, Array(members).fill([]));
    const [, ...afterJoin] = assignPartitions(count, [[], ...before]);
    const afterLeave = assignPartitions(count, before.slice(1));
    for (const [i, share] of afterJoin.entries())
      expect(before[i]).toEqual(expect.arrayContaining(share));
    for (const [i, share] of afterLeave.entries())
      expect(share).toEqual(expect.arrayContaining(before[i + 1]));
  });
  fc.assert(law, { seed: 1 });
});

test("with one partition, the member that has it keeps it and the others stand by", () => {
  expect(assignPartitions(1, [[], [0], []])).toEqual([[], [0], []]);
});
