import { KINDS } from "../../../shared/features.js";
import { featuresOf, listFeatures } from "../../support/papers.js";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const centred = (values) => values.map((value) => value - sum(values) / values.length);
const namesOf = (paper) =>
  listFeatures(featuresOf(paper)).map((f) => ({ ...f, name: `${f.kind} ${f.hash}` }));

function softmax(scores) {
  const odds = scores.map((score) => Math.exp(score - Math.max(...scores)));
  return odds.map((value) => value / sum(odds));
}

/** The three scorers straight from their formulas. Each gives confidences in label order. */
export function slowScorers(papers, weights) {
  const labelOf = (paper) => paper.labels[0].toLowerCase();
  const labels = [...new Set(papers.map(labelOf))].sort();
  const sizes = labels.map((label) => papers.filter((paper) => labelOf(paper) === label).length);
  const n = papers.length;
  const rows = new Map();
  for (const paper of papers) {
    for (const { name, kind } of namesOf(paper)) {
      if (!rows.has(name)) rows.set(name, { kind, c: labels.map(() => 0), t: 0 });
      rows.get(name).c[labels.indexOf(labelOf(paper))]++;
      rows.get(name).t++;
    }
  }
  const known = (paper, kinds) =>
    namesOf(paper)
      .map(({ name }) => rows.get(name))
      .filter((row) => row && kinds.includes(row.kind));

  function paper(subject) {
    const weight = { keyword: 0.3, author: 0.2, pair: 0.2, venue: 0.5 };
    const found = known(subject, Object.keys(weight));
    const scores = labels.map((_, y) =>
      sum(found.map(({ kind, c, t }) => (weight[kind] * c[y]) / t)),
    );
    return found.length > 0 ? scores.map((score) => score / sum(scores)) : undefined;
  }

  function bayes(subject) {
    const kinds = ["keyword", "abstract", "author", "venue"];
    const vocabulary = [...rows.values()].filter((row) => kinds.includes(row.kind));
    const found = known(subject, kinds);
    const scores = labels.map((_, y) => {
      const mass = sum(vocabulary.map(({ c }) => c[y])) + 0.1 * vocabulary.length;
      return Math.log(sizes[y] / n) + sum(found.map(({ c }) => Math.log((c[y] + 0.1) / mass)));
    });
    return found.length > 0 ? softmax(scores) : undefined;
  }

  /** For each input, its value for each label. */
  function inputs(subject) {
    const views = [
      (c, t) => (c / (t + 1)) ** 2,
      (c, t) => Math.sqrt(c / (t + 1)) * Math.log((n + 1) / (t + 1)),
      (c, _, p) => Math.log(1 + c / p),
      (c, t, p) => Math.sqrt(c / (t + 1) / p),
    ];
    const prior = (y) => Math.max((sizes[y] + 1) / (n + labels.length), 1 / 8 / labels.length);
    const usualness = (c, t, p) => Math.sqrt(c / (n + 1) / p) * Math.log((n + 1) / (t + 1));
    return KINDS.flatMap((kind) => {
      const found = known(subject, [kind]);
      const sums = (view) =>
        labels.map((_, y) => sum(found.map(({ c, t }) => view(c[y], t, prior(y)))));
      const usual = { author: 2, abstract: 64 }[kind];
      const repeats = usual ? (1 + found.length / usual) / 2 : 1;
      const scale = 1 / Math.sqrt((found.length || 1) * repeats);
      const own = kind === "abstract" ? views.with(0, usualness) : views;
      return own.map((view) => centred(sums(view)).map((x) => x * scale));
    });
  }

  /** For each label: whether this very title was learned under it. */
  function recall(subject) {
    const all = namesOf(subject);
    const kind = all.some((feature) => feature.kind === "bigram") ? "bigram" : "keyword";
    const found = known(subject, [kind]);
    const isKnown = found.length > 0 && found.length === all.filter((f) => f.kind === kind).length;
    const rarest = Math.min(...found.map(({ t }) => t));
    return labels.map((_, y) =>
      isKnown && rarest <= 8 ? Math.min(...found.map(({ c }) => c[y])) / rarest ** 2 : 0,
    );
  }

  /** Without meaning, which has a test of its own. */
  function blend(subject) {
    if (known(subject, KINDS).length === 0) return undefined;
    const has = new Set(namesOf(subject).map(({ kind }) => kind));
    const rowsInUse = [true, ...["keyword", "abstract", "author", "venue"].map((k) => !has.has(k))];
    const corrected = (list, width, i) =>
      sum(rowsInUse.map((isUsed, row) => (isUsed ? (list[row * width + i] ?? 0) : 0)));
    const groups = [...KINDS, "label"];
    const values = [
      ...inputs(subject),
      sizes.map((size) => Math.log(1 + size)),
      sizes.map((size) => 1 / (1 + size)),
      sizes.map(() => 0),
      // A label's only paper has a weight of at least 15.
      recall(subject).map((value, y) => {
        const fitted = corrected(weights.inputs.label, 4, 3);
        return sizes[y] === 1 ? (value * Math.max(fitted, 15)) / fitted : value;
      }),
    ];
    const weightOf = (i) => corrected(weights.inputs[groups[i >> 2]], 4, i % 4);
    const own = centred(
      labels.map(
        (_, y) =>
          sum(values.map((value, i) => weightOf(i) * value[y])) +
          corrected(weights.biases, labels.length, y),
      ),
    );
    const scores = labels.map((_, y) => {
      const lent = own.map((score, from) => score * (weights.links[from * labels.length + y] ?? 0));
      return own[y] + sum(lent) + (weights.offsets[y] ?? 0);
    });
    const lead = Math.max(...centred(scores));
    const sharpness = Math.exp(weights.sharpness[0]) * (1 + lead) ** weights.sharpness[1];
    const anyLabel = 1 / (1 + 1 / (n + 1) / labels.length ** 3);
    return softmax(scores.map((score) => score * sharpness)).map((share) => share * anyLabel);
  }

  return { labels, paper, bayes, blend, inputs };
}
