import { expect, test } from "vitest";
import { learnInMemory } from "../../analysis/corpus.js";
import {
  packAnswers,
  packRecords,
  unpackAnswers,
  unpackRecords,
} from "../../pipeline/reading/packing.js";
import { Classifier } from "../../services/classifier/classifier.js";
import { DEFAULT_SETTINGS } from "../../shared/settings.js";
import { featuresOf, samplePapers } from "../support/papers.js";

const withoutTexts = ({ texts: _, ...record }) => record;
const records = [
  ...samplePapers.slice(0, 10).map(featuresOf).map(withoutTexts),
  { type: "retraction", id: "gone" },
  withoutTexts(featuresOf({ title: "unheardof" })),
  featuresOf(samplePapers[10]),
  withoutTexts(featuresOf({ ...samplePapers[11], labels: ["B", "A", "C"] })),
  withoutTexts(featuresOf({ ...samplePapers[12], labels: [] })),
];

test("records of every sort cross between threads unchanged", () => {
  expect(unpackRecords(structuredClone(packRecords(records)))).toEqual(records);
});

test.each([{}, { top: 1 }, { explain: true }, { minConfidence: 0.99 }])(
  "answers with %o cross unchanged, down to the order of their keys",
  (options) => {
    const model = learnInMemory(samplePapers.slice(20).map(featuresOf), DEFAULT_SETTINGS);
    const classifier = new Classifier(model, options);
    const answers = records.map((record) => ({
      event: classifier.answer(record),
      title: record.title ?? "",
    }));
    const crossed = unpackAnswers(structuredClone(packAnswers(answers)));
    expect(JSON.stringify(crossed)).toBe(JSON.stringify(answers));
  },
);
