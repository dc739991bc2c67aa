import { describe, expect, test } from "vitest";
import { clusterScores } from "../../../analysis/cluster-scores.js";
import { clusterTitles } from "../../../services/clusterer/batch/cluster-titles.js";
import { PRESET_SETTINGS, PRESETS } from "../../../services/clusterer/settings.js";
import { describeWithData } from "../../support/data.js";
import { inventedTitles, labelledTitles, SUBJECTS } from "../../support/titles.js";

const invented = inventedTitles(600, SUBJECTS).map(({ title }) => title);

describe.each(PRESETS)("the %s preset", (preset) => {
  const cluster = (titles) => clusterTitles(titles, PRESET_SETTINGS[preset]);

  test("does not depend on the order of the titles", () => {
    const titles = [...invented, ...invented.slice(0, 50).map((title) => title.toUpperCase())];
    const describeAll = (input) => {
      const { groups, groupNames, topics, words, centres } = cluster(input);
      return input.map((_, i) => {
        const topic = topics[i];
        return [groupNames[groups[i]], topic, words[topic], input[centres[topic]]];
      });
    };
    expect(describeAll(titles.toReversed()).reverse()).toEqual(describeAll(titles));
  });

  test("takes no titles, and one", () => {
    expect([...cluster([]).sizes]).toEqual([]);
    expect(cluster(["Quark masses"]).groupNames).toEqual(["masses quark"]);
  });

  test("leaves alone each title that has no words", () => {
    const { topics, sizes, groups, groupNames, words } = cluster(["", "", "of the", ...invented]);
    for (const title of [0, 1, 2]) {
      expect([sizes[topics[title]], groupNames[groups[title]], words[topics[title]]]).toEqual([
        1,
        "",
        "",
      ]);
    }
  });

  test("keeps 100,000 identical titles together", () => {
    expect([...cluster(Array(100_000).fill("Editorial board")).sizes]).toEqual([100_000]);
  });

  test("pairs two titles of 2,000 words", () => {
    const long = Array.from({ length: 2000 }, (_, i) => `word${i}`).join(" ");
    const { topics, sizes } = cluster([long, `${long} again and more1`, ...invented]);
    expect(topics[0]).toBe(topics[1]);
    expect(sizes[topics[0]]).toBe(2);
  });
});

test("a topic is described by its own words and one of its own titles", () => {
  const { sizes, words, centres } = clusterTitles(invented, PRESET_SETTINGS.topics);
  const subjects = words.map((text) => [...new Set(text.replace(/\d/g, "").split(" "))].join());
  expect(subjects.toSorted()).toEqual(SUBJECTS.toSorted());
  expect([...centres].map((title) => invented[title].match(/^\D+/)[0])).toEqual(subjects);
  expect([...sizes]).toEqual([...sizes].sort((a, b) => b - a));
});

describeWithData("quality", () => {
  // The largest file has one seed here. bench/cluster.js gives the mean of three for all.
  test.each([
    ["tweet.tsv", 0.875, [1, 2, 3]],
    ["googlenews.tsv", 0.89, [1, 2, 3]],
    ["stackoverflow.tsv", 0.55, [1, 2, 3]],
    ["biomedical.tsv", 0.385, [1, 2, 3]],
    ["arxiv-titles.tsv.gz", 0.43, [1]],
  ])("AMI on %s reaches %f", (name, least, seeds) => {
    const rows = labelledTitles(name, 100_000);
    const titles = rows.map(({ title }) => title);
    const labels = rows.map(({ label }) => label);
    const scores = seeds.map((seed) => {
      const { topics } = clusterTitles(titles, { ...PRESET_SETTINGS.topics, seed });
      return clusterScores(labels, topics).ami;
    });
    expect(scores.reduce((a, b) => a + b) / scores.length).toBeGreaterThanOrEqual(least);
  });

  test("a smaller granularity gives more topics", () => {
    const titles = labelledTitles("tweet.tsv").map(({ title }) => title);
    const count = (granularity) =>
      clusterTitles(titles, { ...PRESET_SETTINGS.topics, granularity }).sizes.length;
    expect(count(0.02)).toBeGreaterThan(count(0.5));
  });
});
