import { compareText } from "../../../shared/paper.js";
import { contentWords } from "../../../shared/text/words.js";

// pVEPHC the slow and obvious way: every projection, every cosine, and a spanning tree.

export const CLOSE = 1e-12;

function weigh(titles, { weighting, alpha }) {
  const texts = titles.map((title) => contentWords(title));
  const idf = (word) => Math.log(texts.length / texts.filter((t) => t.includes(word)).length);
  return texts.map((words) => {
    const vector = new Map();
    words.forEach((word, i) => {
      const share = weighting === "tfidf" ? 1 : 1 / (alpha + Math.log(i + 2));
      vector.set(word, (vector.get(word) ?? 0) + share * idf(word));
    });
    return vector;
  });
}

function* subsets(words, length) {
  if (length === 0) yield [];
  for (let i = 0; length > 0 && i < words.length; i++) {
    for (const rest of subsets(words.slice(i + 1), length - 1)) yield [words[i], ...rest];
  }
}

/** Shorter projections come first, then the alphabet, so the first best one wins a tie. */
export function referenceVectors(titles, settings) {
  const vectors = weigh(titles, settings);
  const projections = vectors.map((vector) => {
    const words = [...vector.keys()].slice(0, 64).sort(compareText);
    const lengths = Array.from({ length: settings.k - 1 }, (_, i) => i + 2);
    return lengths.flatMap((length) => [...subsets(words, length)]);
  });
  const frequency = new Map();
  for (const words of projections.flat()) {
    frequency.set(words.join(" "), (frequency.get(words.join(" ")) ?? 0) + 1);
  }
  return vectors.map((vector, title) => {
    let best = { name: [...vector.keys()][0] ?? "", score: -1 };
    for (const words of projections[title]) {
      const f = frequency.get(words.join(" "));
      const powers = words.reduce((sum, word) => sum + vector.get(word) ** settings.k, 0);
      const score = ((settings.preset === "paper" ? Math.log(f + 1) : f) * powers) / words.length;
      if (score > best.score * (1 + CLOSE)) best = { name: words.join(" "), score };
    }
    return best;
  });
}

export function cosines(titles, settings) {
  const vectors = weigh(titles, settings).map((vector) =>
    [...vector.values()].some(Boolean) ? vector : new Map([...vector.keys()].map((w) => [w, 1])),
  );
  const lengths = vectors.map((vector) => Math.hypot(...vector.values()));
  return vectors.map((a, i) =>
    vectors.map((b, j) => {
      let product = 0;
      for (const [word, weight] of a) product += weight * (b.get(word) ?? 0);
      return product && product / lengths[i] / lengths[j];
    }),
  );
}

export function clustroid(members, cosine) {
  const sums = members.map((a) => members.reduce((sum, b) => sum + cosine[a][b], 0));
  return members[sums.findIndex((sum) => sum >= Math.max(...sums) * (1 - CLOSE))];
}

/** Prim's tree over `nodes`, cut at the threshold: for each node, the root of its piece. */
export function singleLinkage(nodes, cosine, threshold) {
  const roots = new Map();
  const outside = nodes.map((node) => ({ node, closest: -1, to: undefined }));
  while (outside.length > 0) {
    const next = outside.reduce((a, b) => (b.closest > a.closest ? b : a));
    outside.splice(outside.indexOf(next), 1);
    roots.set(next.node, next.closest >= threshold * (1 - CLOSE) ? roots.get(next.to) : next.node);
    for (const other of outside) {
      const closeness = cosine[next.node][other.node];
      if (closeness > other.closest) Object.assign(other, { closest: closeness, to: next.node });
    }
  }
  return roots;
}

export function publishedClusters(titles, settings) {
  const cosine = cosines(titles, settings);
  const names = referenceVectors(titles, settings).map(({ name }, title) => name || title);
  const everyone = [...titles.keys()];
  const leaders = everyone.map((title) => {
    const members = everyone.filter((other) => names[other] === names[title]);
    const centre = clustroid(members, cosine);
    return cosine[title][centre] >= settings.threshold * (1 - CLOSE) ? centre : title;
  });
  const roots = singleLinkage([...new Set(leaders)], cosine, settings.threshold);
  return leaders.map((leader) => roots.get(leader));
}
