import { expect, test } from "vitest";
import { learnInMemory } from "../../../analysis/corpus.js";
import { Classifier } from "../../../services/classifier/classifier.js";
import { Cholesky } from "../../../shared/cholesky/cholesky.js";
import { kindNumber } from "../../../shared/features.js";
import { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { DIMENSIONS, meaningTable } from "../../../shared/model/meaning/table.js";
import { MeaningViews } from "../../../shared/model/meaning/views.js";
import { DEFAULT_SETTINGS } from "../../../shared/settings.js";
import { featuresOf, listFeatures, samplePapers } from "../../support/papers.js";
import { LAW_TITLES } from "./law-titles.js";

const modelOf = (papers, start = {}, settings = DEFAULT_SETTINGS) =>
  learnInMemory(papers.map(featuresOf), settings, start);
const classify = (model, title, options = {}) =>
  new Classifier(model, options).classify(featuresOf({ title }));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const sumOf = (vectors) =>
  Array.from({ length: DIMENSIONS }, (_, i) => vectors.reduce((sum, one) => sum + one[i], 0));
const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));

function slowVector(paper) {
  const table = meaningTable();
  const parts = Object.entries({ keyword: 1, abstract: 1, "venue-word": 0.5 });
  const words = parts.flatMap(([kind, weight]) => {
    const rows = listFeatures(featuresOf(paper))
      .filter((feature) => feature.kind === kind)
      .map(({ hash }) => table.wordOf(kindNumber(kind), hash))
      .filter((row) => row >= 0);
    return rows.map((row) =>
      Array.from(
        table.vectors.subarray(row * DIMENSIONS, (row + 1) * DIMENSIONS),
        (byte) => (byte * table.scales[row] * weight) / Math.sqrt(rows.length),
      ),
    );
  });
  return unit(sumOf(words));
}

test("the views of meaning are a ridge regression, two cosines and the nearest papers", () => {
  const papers = samplePapers.slice(1, 60);
  const { counts, weights } = modelOf(papers);
  const { labels } = new RankedCounts(counts);
  const views = new MeaningViews(weights.meaning, labels);
  const subject = { ...samplePapers[0], abstract: "Quarks in a hot plasma" };
  const vector = new Float32Array(132);
  views.embed(featuresOf(subject).features, vector);
  const to = new Float32Array(12 * labels.length);
  const ranks = Int32Array.from(labels.keys());
  views.findNeighbours(vector, ranks);
  views.write(vector, ranks, { to, at: 0, stride: 12 });

  const x = slowVector(subject);
  const named = labels.map(({ name }) => ({ title: name, labels: [name] }));
  const rows = [...papers, ...named, ...named, ...named, ...named].map((paper) => ({
    label: paper.labels[0],
    vector: [...slowVector(paper), 0.3],
  }));
  const squares = Float64Array.from({ length: 129 ** 2 }, (_, at) => {
    const [i, j] = [Math.floor(at / 129), at % 129];
    return rows.reduce((sum, { vector }) => sum + vector[i] * vector[j], Number(i === j));
  });
  const factor = new Cholesky(squares);
  const solved = factor.solve([...x, 0.3]);
  for (const [rank, { name }] of labels.entries()) {
    const own = rows.filter(({ label }) => label === name).map(({ vector }) => vector);
    const ridge = own.reduce((sum, vector) => sum + dot(vector, solved), 0);
    expect(to[12 * rank]).toBeCloseTo(ridge, 4);
    expect(to[12 * rank + 4]).toBeCloseTo(dot(x, unit(sumOf(own))), 4);
    expect(to[12 * rank + 6]).toBeCloseTo(dot(x, slowVector({ title: name })), 4);
    const sum = [...sumOf(own), 0.3 * own.length];
    const explained = dot(sum, factor.solve(sum)) / (papers.length / labels.length + 4);
    expect(to[12 * rank + 1]).toBeCloseTo(ridge / Math.sqrt(explained), 3);
    const cosines = papers
      .filter((paper) => paper.labels[0] === name)
      .map((paper) => dot(x, slowVector(paper)));
    const nearest = [...cosines, 0, 0, 0, 0].sort((a, b) => b - a).slice(0, 4);
    // A neighbour is kept to a byte a dimension.
    for (const [i, cosine] of nearest.entries())
      expect(to[12 * rank + 8 + i]).toBeCloseTo(cosine, 2);
  }
});

test("words that no paper had are understood, and shown one by one", () => {
  const { label, evidence } = classify(modelOf(samplePapers), "Tonsillectomy in toddlers", {
    explain: true,
  });
  expect(label).toBe("Medicine");
  const meant = evidence.filter(({ kind }) => kind === "meaning").map(({ text }) => text);
  expect(meant).toContain("toddlers");
  const settings = { ...DEFAULT_SETTINGS, without: ["meaning"] };
  expect(classify(modelOf(samplePapers, {}, settings), "Toddlers").label).toBeNull();
});

test.each([1, 30])("a model of one label and %i papers doubts a paper unlike them", (papers) => {
  const model = modelOf(LAW_TITLES.slice(0, papers));
  expect(classify(model, "Quark masses from lattice QCD").confidence).toBeLessThan(0.2);
  const alike = classify(model, "Judicial review in European administrative law");
  expect(alike.confidence).toBeGreaterThan(0.5);
  expect(alike.confidence).toBeLessThan(0.99);
});

test("a model of two labels doubts a paper that belongs under neither", () => {
  const medicine = samplePapers.filter(({ labels }) => labels[0] === "Medicine");
  const model = modelOf([...LAW_TITLES, ...medicine.map(({ venue: _, ...paper }) => paper)]);
  expect(classify(model, "Quark masses from lattice QCD").confidence).toBeLessThan(0.5);
  expect(classify(model, "Appeals against criminal sentences").confidence).toBeGreaterThan(0.9);
});

test("a title that was just taught gets the label that it was taught", () => {
  for (const [i, { title }] of samplePapers.slice(0, 4).entries()) {
    const model = modelOf(samplePapers.with(i, { ...samplePapers[i], labels: ["History"] }));
    expect(classify(model, title).label).toBe("History");
  }
});

test("with a shortlist and paths, evidence adds up and order does not matter", () => {
  const papers = samplePapers.map((paper, i) => ({
    ...paper,
    labels: [0, 1, 2].map((step) => `${paper.labels[0]} > G${step} > L${(i * 7 + step) % 11}`),
  }));
  const settings = { ...DEFAULT_SETTINGS, multiLabel: true };
  const model = modelOf(papers, {}, settings);
  expect(model.weights).toMatchObject({ shortlist: true, lending: expect.any(Array) });
  const title = "Quark masses from lattice QCD";
  const event = classify(model, title, { explain: true });
  expect(event).toEqual(
    classify(modelOf(papers.toReversed(), {}, settings), title, { explain: true }),
  );

  const { label, confidence, path, labels, evidence } = event;
  expect(path.map((step) => step.label)).toEqual(["Physics", label.replace(/ > L.*/, "")]);
  expect(path[0].confidence).toBeGreaterThanOrEqual(path[1].confidence);
  expect(path[1].confidence).toBeGreaterThanOrEqual(confidence);
  expect(labels[0]).toEqual({ label, confidence });
  // The prior is what the rest leaves over, so it must be just what the label's size gives.
  const size = papers.filter((paper) => paper.labels.includes(label)).length;
  const weightOf = (view) =>
    [0, 2, 3, 4].reduce((sum, row) => sum + model.weights.inputs.label[4 * row + view], 0);
  const prior = weightOf(0) * Math.log(1 + size) + weightOf(1) / (1 + size);
  expect(evidence.at(-1).weight).toBeCloseTo(model.weights.lending[0] * prior, 4);
});
