import { expect, test } from "vitest";
import { clusterScores } from "../../analysis/cluster-scores.js";

const thousand = [...Array(1000).keys()];

// The figures are scikit-learn 1.9's.
test.each([
  ["a partial match", "aaabbbcc", "xxyyyzzz", 0.31967265056965, 0.23809523809524, 0.55887303821703],
  ["worse than chance", "aabb", "xyxy", -0.5, -0.5, 0],
  ["every item alone", "aaaabbbb", "stuvwxyz", 0, 0, 0.5],
  ["one cluster", "aabbcc", "xxxxxx", 0, 0, 0],
  ["one cluster of one label", "aaa", "xxx", 1, 1, 1],
  ["all alone in both", "abc", "xyz", 1, 1, 1],
  [
    "a thousand items",
    thousand.map((i) => i % 7),
    thousand.map((i) => (i % 3 ? (i * i) % 31 : i % 7)),
    0.16918304375422,
    0.13829145704425,
    0.18750432682049,
  ],
])("AMI, ARI and NMI of %s", (_, labels, clusters, ami, ari, nmi) => {
  expect(clusterScores(labels, clusters)).toEqual({
    ami: expect.closeTo(ami, 10),
    ari: expect.closeTo(ari, 10),
    nmi: expect.closeTo(nmi, 10),
  });
});
