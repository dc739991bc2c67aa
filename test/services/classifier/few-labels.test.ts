import { expect, test } from "vitest";
import { learnInMemory, readLabelled } from "../../../analysis/corpus.js";
import { readDeclaredLabels } from "../../../pipeline/reading/declared-labels.js";
import { Classifier } from "../../../services/classifier/classifier.js";
import { ALL_FIELDS, fieldBit } from "../../../shared/model/blend/fields.js";
import { newSettings } from "../../../shared/settings.js";
import { dataFile, describeWithData } from "../../support/data.js";
import { withoutFields } from "../../support/papers.js";

const BINS = 15;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function corpus(name, ending, settings, read = {}) {
  const part = (part) =>
    readLabelled({ paths: [dataFile(`${name}/${part}.${ending}`)], read }, settings, () => {});
  return Promise.all([part("train"), part("test")]);
}

function score(model, papers) {
  const classifier = new Classifier(model, { top: 1 });
  const events = papers.map((paper) => classifier.classify(paper));
  const gaps = Array(BINS).fill(0);
  for (const { label, given, confidence } of events) {
    gaps[Math.min(BINS - 1, Math.floor(confidence * BINS))] += (label === given) - confidence;
  }
  return {
    accuracy: mean(events.map(({ label, given }) => label === given)),
    confidence: mean(events.map(({ confidence }) => confidence)),
    ece: gaps.reduce((sum, gap) => sum + Math.abs(gap), 0) / events.length,
  };
}

describeWithData("with little to go on", () => {
  test.each([
    ["openalex", "jsonl.gz", {}, { 0: 0.49, 50: 0.55, 200: 0.6, 1000: 0.66 }],
    ["conferences", "csv", { labelColumn: "Conference" }, { 50: 0.67, 200: 0.75, 1000: 0.81 }],
    ["arxiv", "jsonl.gz", { taxonomy: "raw" }, { 0: 0.27, 50: 0.28, 200: 0.37, 1000: 0.5 }],
  ])("the learning curve of %s, with every label declared", async (name, ending, read, floors) => {
    const settings = newSettings(read);
    const [train, tests] = await corpus(name, ending, settings, read);
    const declared =
      name === "arxiv"
        ? await readDeclaredLabels(dataFile("labels/arxiv-categories.tsv"))
        : [...new Set(train.map(({ labels }) => labels[0]))].map((label) => ({ label }));
    for (const [papers, floor] of Object.entries(floors).map((entry) => entry.map(Number))) {
      const blocks = papers > 0 && papers <= 200 ? [0, 1, 2] : [0];
      const scores = blocks.map((block) => {
        const learned = train.slice(block * papers, (block + 1) * papers);
        return score(learnInMemory(learned, settings, { declared }), tests.slice(0, 3000));
      });
      const accuracy = mean(scores.map(({ accuracy }) => accuracy));
      expect(accuracy, `${papers} papers`).toBeGreaterThanOrEqual(floor);
      if (papers === 0) continue;
      for (const { ece } of scores) expect(ece, `${papers} papers`).toBeLessThanOrEqual(0.12);
    }
  });

  test("a model of whole records is right, and honest, about any part of one", async () => {
    const settings = newSettings();
    const [train, tests] = await corpus("arxiv", "jsonl.gz", settings);
    const model = learnInMemory(train, settings);
    for (const [fields, floor] of [
      [["title"], 0.86],
      [["title", "authors"], 0.895],
      [["abstract"], 0.875],
    ]) {
      const hidden = fields.reduce((bits, field) => bits & ~fieldBit(field), ALL_FIELDS);
      const parts = tests.map((paper) => ({
        ...paper,
        features: withoutFields(paper.features, hidden),
      }));
      const { accuracy, confidence } = score(model, parts);
      expect(accuracy, `${fields}`).toBeGreaterThanOrEqual(floor);
      expect(Math.abs(confidence - accuracy), `${fields}`).toBeLessThanOrEqual(0.03);
    }
  });
});
