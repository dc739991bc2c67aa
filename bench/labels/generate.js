import { appendFileSync, writeFileSync } from "node:fs";
import { mix32 } from "../../dist/shared/murmur.js";
import { seededRandom } from "../../dist/shared/random.js";
import { zipf } from "../generator/population.js";

const BLOCK = 10_000;
/** The labels under one parent, and the parents under one root. */
const SIBLINGS = 25;
const commonRank = zipf({ size: 50_000, offset: 10 });
const ownRank = zipf({ size: 60, offset: 2 });

const word = (number) => `w${number.toString(36)}`;
const fromPool = (pool, rank, size) => word(mix32(pool * 64 + rank) % size);

function pathOf(label) {
  const parent = Math.floor(label / SIBLINGS);
  return `R${Math.floor(parent / SIBLINGS)} > P${parent} > L${label}`;
}

/**
 * Writes synthetic papers of ten title words and two authors, under a tree of labels that are far
 * from evenly used. Each has up to `most` labels. They say nothing about accuracy.
 */
export function writeScheme(path, { papers, labels, most, seed }) {
  const random = seededRandom(seed);
  const labelRank = zipf({ size: labels, offset: labels / 50 });

  function paper(index) {
    const first = labelRank(random());
    const parent = Math.floor(first / SIBLINGS);
    const sibling = () => Math.min(labels - 1, parent * SIBLINGS + Math.floor(random() * SIBLINGS));
    const others = Array.from({ length: Math.floor(random() * most) }, sibling);
    const title = Array.from({ length: 10 }, () => {
      const draw = random();
      if (draw < 0.4) return word(commonRank(random()));
      return fromPool(draw < 0.7 ? labels + parent : first, ownRank(random()), 400_000);
    });
    const author = () => `A. ${fromPool(2 * labels + first, ownRank(random()), 2 ** 30)}`;
    return JSON.stringify({
      id: `${seed}-${index}`,
      title: title.join(" "),
      authors: [author(), author()],
      labels: [first, ...others].map(pathOf),
    });
  }

  writeFileSync(path, "");
  for (let start = 0; start < papers; start += BLOCK) {
    const length = Math.min(BLOCK, papers - start);
    appendFileSync(path, `${Array.from({ length }, (_, i) => paper(start + i)).join("\n")}\n`);
  }
}
