import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BatchClassifier } from "../../analysis/batch/classifier.js";
import { assignFolds, fitRows } from "../../analysis/batch/fit.js";
import { fitBatchModel } from "../../analysis/batch/model.js";
import { decodeBatchModel, encodeBatchModel } from "../../analysis/batch/model-file.js";
import { BATCH_METHODS, batchOptions } from "../../analysis/options.js";
import { allRows, tabulate } from "../../analysis/vectors/term-table.js";
import { TermExtractor } from "../../analysis/vectors/terms.js";
import { chooseTerms, vectorise } from "../../analysis/vectors/vocabulary.js";
import { distinctPapers } from "../support/papers.js";
import { corpusOf, labelledSample, titled, WORDS } from "./support.js";

const SEEDED = { seed: 7, numRuns: 25 };

function fit(papers, method, options = {}, terms = WORDS) {
  return fitBatchModel(tabulate(corpusOf(papers, terms)), terms, batchOptions(method, options));
}

function classify(model, title) {
  const texts = [];
  const terms = new TermExtractor(model.termSettings).extract({ id: "x", title }, texts);
  return new BatchClassifier(model).classify({ id: "x", labels: [], terms }, texts);
}

/** Dense rows, each with a last 1 for the bias. */
function denseRows(table, vocabulary) {
  const { starts, columns, values } = vectorise(table, allRows(table), vocabulary);
  return Array.from(table.labelOf, (_, row) => {
    const dense = [...Array(vocabulary.kinds.length).fill(0), 1];
    for (let at = starts[row]; at < starts[row + 1]; at++) dense[columns[at]] = values[at];
    return dense;
  });
}

/** Each gives a paper's loss and its slope along each label's score. */
const LOSSES = {
  logistic(scores, own) {
    const total = scores.reduce((sum, score) => sum + Math.exp(score), 0);
    const slopes = scores.map((score, label) => Math.exp(score) / total - Number(label === own));
    return { loss: Math.log(total) - scores[own], slopes };
  },
  svm(scores, own) {
    const signs = scores.map((_, label) => (label === own ? 1 : -1));
    const short = scores.map((score, label) => Math.max(0, 1 - signs[label] * score));
    const slopes = short.map((value, label) => -2 * value * signs[label]);
    return { loss: short.reduce((sum, value) => sum + value ** 2, 0), slopes };
  },
};

function objective(method, rows, { labels, labelOf }, cost, weights) {
  const gradient = [...weights];
  let value = gradient.reduce((sum, weight) => sum + weight ** 2 / 2, 0);
  for (const [i, row] of rows.entries()) {
    const scores = labels.map((_, label) =>
      row.reduce((sum, x, column) => sum + x * weights[column * labels.length + label], 0),
    );
    const { loss, slopes } = LOSSES[method](scores, labelOf[i]);
    value += cost * loss;
    for (let at = 0; at < gradient.length; at++) {
      gradient[at] += cost * row[Math.floor(at / labels.length)] * slopes[at % labels.length];
    }
  }
  return { value, gradient };
}

describe.each(BATCH_METHODS)("%s", (method) => {
  it("reaches the minimum that plain gradient descent finds", () => {
    const cost = 0.5;
    const property = fc.property(distinctPapers, (papers) => {
      const table = tabulate(corpusOf(papers));
      const fitted = fitRows(table, allRows(table), batchOptions(method, { cost }));
      const rows = denseRows(table, fitted.vocabulary);
      const at = (weights) => objective(method, rows, table, cost, weights);
      const rate = 1 / (1 + 4 * cost * rows.length);
      let slow = Array.from(fitted.weights, () => 0);
      for (let step = 0; step < 400; step++) {
        slow = at(slow).gradient.map((slope, i) => slow[i] - rate * slope);
      }
      expect(fitted.converged).toBe(true);
      expect(at(fitted.weights).value).toBeLessThanOrEqual(at(slow).value * 1.002 + 1e-9);
    });
    fc.assert(property, SEEDED);
  });

  it("gives the same bytes whatever the order of the papers", () => {
    const property = fc.property(distinctPapers, (papers) => {
      const bytes = (list) => encodeBatchModel(fit(list, method, { select: 5 }));
      expect(bytes(papers.toReversed())).toEqual(bytes(papers));
    });
    fc.assert(property, SEEDED);
  });

  it.each(["words", "all"])("on %s survives saving, and explains its score", (features) => {
    const model = fit(labelledSample, method, {}, { ...WORDS, features });
    const loaded = decodeBatchModel(encodeBatchModel(model), "m");
    for (const { title } of labelledSample.slice(0, 10)) {
      const event = classify(loaded, title);
      expect(event).toEqual(classify(model, title));
      expect(event.evidence.reduce((sum, part) => sum + part.weight, 0)).toBeCloseTo(
        event.score,
        9,
      );
    }
  });

  it("lets a rare label win its word only when balanced", () => {
    const papers = titled(
      ...Array(30).fill(["common", "Big"]),
      ...Array(4).fill(["shared", "Big"]),
      ...Array(2).fill(["shared", "Small"]),
    );
    expect(classify(fit(papers, method), "shared").label).toBe("Big");
    expect(classify(fit(papers, method, { balance: true }), "shared").label).toBe("Small");
  });

  it("is never certain after a few easy papers, and has no answer for unknown words", () => {
    const model = fit(
      titled(...Array(4).fill(["quark", "P"]), ...Array(4).fill(["gene", "B"])),
      method,
    );
    expect(classify(model, "quark").confidence).toBeGreaterThan(0.8);
    expect(classify(model, "quark").confidence).toBeLessThan(0.99);
    expect(classify(model, "sonnet")).toMatchObject({ label: null, reason: "no-known-features" });
  });

  it("learns from one paper, and says when it ran out of iterations", () => {
    expect(classify(fit(titled(["quark", "P"]), method), "quark").label).toBe("P");
    expect(fit(labelledSample, method, { iterations: 1 }).converged).toBe(false);
  });
});

describe("vectors", () => {
  const papers = titled(["quark quark mass", "P"], ["quark field", "P"], ["gene mass field", "B"]);
  const table = tabulate(corpusOf(papers));
  const vectors = (options) =>
    denseRows(table, chooseTerms(table, allRows(table), batchOptions("svm", options))).map((row) =>
      row.slice(0, -1),
    );
  const unit = (...values) =>
    values.map((value) => expect.closeTo(value / Math.hypot(...values), 6));

  it("weigh occurrences by TF or by smoothed IDF, at unit length", () => {
    expect(vectors({ weighting: "tf" })[0]).toEqual(unit(2, 1, 0, 0));
    const [twice, once] = [Math.log(4 / 3) + 1, Math.log(4 / 2) + 1];
    expect(vectors({ weighting: "tfidf" })[2]).toEqual(unit(0, twice, twice, once));
  });

  it("drop rare terms, or all but the best by chi-square", () => {
    expect(vectors({ minDf: 2, weighting: "tf" })[2]).toEqual(unit(0, 1, 1));
    expect(vectors({ select: 2 })).toEqual([unit(1, 0), unit(1, 0), unit(0, 1)]);
  });

  it("take no statistics from held-out papers", () => {
    const chosen = chooseTerms(table, Uint32Array.of(0, 1), batchOptions("svm"));
    expect([...chosen.columnOf]).toEqual([0, 1, 2, -1]);
    expect(chosen.scales[0]).toBe(1);
  });

  it("leave stop words out of every kind made from words", () => {
    const texts = [];
    const extractor = new TermExtractor({ ...WORDS, features: "all", stopWords: ["quarks"] });
    extractor.extract(
      { id: "x", title: "Heavy Quarks", abstract: "QUÁRKS", keywords: ["quarks"] },
      texts,
    );
    expect(texts).toContain("heavy");
    expect(texts.join()).not.toMatch(/uark/);
  });
});

it("deals every label evenly into folds", () => {
  const labelOf = Uint32Array.from({ length: 36 }, (_, row) => Number(row % 6 === 0));
  const foldOf = assignFolds({ labels: ["a", "b"], labelOf }, 3);
  const sizes = (label) =>
    [0, 1, 2].map((fold) => foldOf.filter((f, row) => f === fold && labelOf[row] === label).length);
  expect([sizes(0), sizes(1)]).toEqual([
    [10, 10, 10],
    [2, 2, 2],
  ]);
});

describe("the model file", () => {
  const golden = readFileSync("test/analysis/fixtures/svm-v1.model");

  it("of version 1 still opens, and gives the answers that it gave", () => {
    const model = decodeBatchModel(golden, "golden");
    expect(classify(model, "Quark, quark, novel gene")).toMatchObject({
      label: "Physics",
      confidence: 0.711679,
      model: "svm-d46874aa",
    });
  });

  it("is refused by name when damaged, cut short or of a later version", () => {
    const changed = (at) => golden.map((byte, i) => (i === at ? byte + 1 : byte));
    expect(() => decodeBatchModel(changed(4), "m")).toThrow(/m has format version 2/);
    expect(() => decodeBatchModel(changed(golden.length - 9), "m")).toThrow(/checksum/);
    expect(() => decodeBatchModel(golden.subarray(0, -1), "m")).toThrow(/damaged/);
  });
});
