import { seededRandom } from "../../shared/random.js";

const CATEGORIES = ["hep-th", "math.CO", "cs.LG", "q-bio.GN", "stat.ME", "astro-ph.GA"];
const SYLLABLES = [..."bdfgklmnprstvz"].flatMap((first) => [..."aeiou"].map((it) => first + it));
const VOCABULARY = 30_000;

function wordOf(rank: number): string {
  let word = "";
  for (let rest = rank + SYLLABLES.length; rest > 0; rest = Math.floor(rest / SYLLABLES.length)) {
    word += SYLLABLES[rest % SYLLABLES.length];
  }
  return word;
}

/**
 * Invented papers in arXiv's shape and size. Words follow Zipf's law, and each category has a
 * third of them to itself, so the model grows as a real one does. A longer list starts the same.
 */
export function inventedPapers(count: number) {
  const random = seededRandom(1);
  const zipf = () => Math.floor(VOCABULARY ** random());
  return Array.from({ length: count }, (_, i) => {
    const category = Math.floor(random() * CATEGORIES.length);
    const word = () => wordOf(zipf() + (random() < 1 / 3 ? (category + 1) * VOCABULARY : 0));
    const text = (length: number) => Array.from({ length }, word).join(" ");
    const author = () => `A. ${wordOf(zipf()).replace(/^./, (first) => first.toUpperCase())}`;
    return {
      id: `1601.${String(i).padStart(5, "0")}`,
      authors: [author(), author(), author()].join(", "),
      title: text(9),
      categories: CATEGORIES[category],
      abstract: text(110),
    };
  });
}

/** `count` papers, and among them repeats, corrections, unlabelled versions and retractions. */
export function workload(count: number, seed: number) {
  const random = seededRandom(seed);
  const papers = inventedPapers(count);
  return papers.flatMap((paper, i) => {
    const earlier = papers[Math.floor(random() * (i + 1))];
    const changes = [
      earlier,
      { ...earlier, categories: "q-fin.PR" },
      { id: earlier.id, title: paper.title },
      { id: earlier.id, deleted: true },
    ];
    const change = changes[Math.floor(random() * 20)];
    return change ? [paper, change] : [paper];
  });
}
