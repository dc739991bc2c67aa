import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { clusterScores } from "../../../analysis/cluster-scores.js";
import { clusterTitles } from "../../../services/clusterer/batch/cluster-titles.js";
import { PRESET_SETTINGS, PRESETS } from "../../../services/clusterer/settings.js";
import { dataFile, describeWithData } from "../../support/data.js";
import { parseJsonLines } from "../../support/scratch.js";
import { inventedTitles, labelledTitles, SUBJECTS, shape } from "../../support/titles.js";

const invented = inventedTitles(600, SUBJECTS).map(({ title }) => title);

describe.each(PRESETS)("the %s preset", (preset) => {
  const cluster = (titles) => clusterTitles(titles, PRESET_SETTINGS[preset]);

  test("does not depend on the order of the titles", () => {
    const titles = [...invented, ...invented.slice(0, 50).map((title) => title.toUpperCase())];
    const describeAll = (input) => {
      const { groups, groupNames, topics, words, names, centres } = cluster(input);
      return input.map((_, i) => {
        const topic = topics[i];
        return [groupNames[groups[i]], topic, words[topic], names[topic], input[centres[topic]]];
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

test("titles that share no word are grouped by what they mean", () => {
  const titles = [
    ...["Tumour chemotherapy", "Cancer treatment", "Oncology drugs", "Carcinoma radiotherapy"],
    ...["Distant galaxies", "Quasar redshifts", "Galactic halos", "Supernova cosmology"],
  ];
  const { topics } = clusterTitles([...titles, "Pottery"], PRESET_SETTINGS.topics);
  expect([...shape(topics)]).toEqual([0, 0, 0, 0, 4, 4, 4, 4, 8]);
});

describe("a given number of topics", () => {
  const cluster = (titles, topics) => clusterTitles(titles, { ...PRESET_SETTINGS.topics, topics });

  test.each([1, 3, 6, 40])("is met: %i", (count) => {
    expect(cluster(invented, count).sizes.length).toBe(count);
  });

  test("finds the subjects when it is theirs, whatever the order", () => {
    const subjects = shape(inventedTitles(600, SUBJECTS).map(({ label }) => label));
    expect(shape(cluster(invented, 6).topics)).toEqual(subjects);
    expect(cluster(invented.toReversed(), 9).topics.reverse()).toEqual(cluster(invented, 9).topics);
  });

  test("neither parts equal titles, nor counts those with no words", () => {
    expect([...cluster(["Quark", "quark", "Genes", "Genes", ""], 10).sizes]).toEqual([2, 2, 1]);
    expect([...cluster(["", "of"], 3).sizes]).toEqual([1, 1]);
    expect([...cluster([], 3).sizes]).toEqual([]);
  });
});

describeWithData("on 2,000 titles", () => {
  function openalex() {
    const papers = parseJsonLines(
      gunzipSync(readFileSync(dataFile("openalex/test.jsonl.gz"))).toString(),
    );
    return papers.slice(0, 2000).map(({ title = "", labels }) => ({ title, label: labels[0] }));
  }

  test.each([
    ["openalex", openalex, "auto", 0.32],
    ["openalex", openalex, 19, 0.32],
    ["arXiv", () => labelledTitles("arxiv-titles.tsv.gz", 2000), "auto", 0.315],
  ])("of %s, meaning lifts the AMI (%#)", (_, read, topics, least) => {
    const rows = read();
    const titles = rows.map(({ title }) => title);
    const fit = clusterTitles(titles, { ...PRESET_SETTINGS.topics, topics });
    const labels = rows.map(({ label }) => label);
    expect(clusterScores(labels, fit.topics).ami).toBeGreaterThanOrEqual(least);
    const names = fit.names.filter((_, topic) => fit.sizes[topic] > 1);
    const empty = /(^|[ ,])(de|en|la|dan|der|и|of|the|based|using|study)($|[ ,])|^$/i;
    expect(
      [...names, ...fit.words.slice(0, names.length)].filter((text) => empty.test(text)),
    ).toEqual([]);
  });
});

describeWithData("quality", () => {
  // The largest file has one seed here. bench/cluster.js gives the mean of three for all.
  test.each([
    ["tweet.tsv", 0.9, [1, 2, 3]],
    ["googlenews.tsv", 0.9, [1, 2, 3]],
    ["stackoverflow.tsv", 0.66, [1, 2, 3]],
    ["biomedical.tsv", 0.415, [1, 2, 3]],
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
