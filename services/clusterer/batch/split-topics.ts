import { TopicMeanings } from "../topic-meanings.js";

const ROUNDS = 5;

type Halves = [number[], number[]];
type VectorOf = (title: number) => Int8Array;

/**
 * Splits the most scattered topic in two by meaning, again and again, until there are `wanted`
 * or none can be split. A topic is a list of titles.
 */
export function splitTopics(
  topics: number[][],
  wanted: number,
  vectorOf: VectorOf,
  random: () => number,
): number[][] {
  const splitter = new Splitter(vectorOf);
  const measured = (titles: number[]) => ({ titles, scatter: splitter.scatterOf(titles) });
  const open = topics.map(measured);
  const inseparable: number[][] = [];
  while (open.length > 0 && open.length + inseparable.length < wanted) {
    const { titles } = open.sort((a, b) => a.scatter - b.scatter).pop()!;
    const halves = splitter.halve(titles, random());
    if (halves.some((half) => half.length === 0)) inseparable.push(titles);
    else open.push(...halves.map(measured));
  }
  return [...inseparable, ...open.map(({ titles }) => titles)];
}

class Splitter {
  readonly #vectorOf: VectorOf;
  readonly #meanings = new TopicMeanings();
  readonly #sides = Int32Array.of(0, 1);

  constructor(vectorOf: VectorOf) {
    this.#vectorOf = vectorOf;
  }

  scatterOf(titles: number[]): number {
    return this.#whileCounted([titles, []], () => this.#meanings.scatter(0));
  }

  /** 2-means, starting from a title drawn by `chance` and the title least like it. */
  halve(titles: number[], chance: number): Halves {
    const first = titles[Math.floor(chance * titles.length)]!;
    const nearness = this.#whileCounted([[first], [first]], () =>
      titles.map((title) => this.#nearnessOf(title)[0]!),
    );
    const farthest = titles[nearness.indexOf(nearness.reduce((a, b) => Math.min(a, b)))]!;
    let halves: Halves = [[first], [farthest]];
    for (let round = 0; round < ROUNDS; round++) {
      const next = this.#whileCounted(halves, () => this.#byNearerSide(titles));
      if (round > 0 && next.some((half) => half.length === 0)) break;
      halves = next;
    }
    return halves;
  }

  #byNearerSide(titles: number[]): Halves {
    const halves: Halves = [[], []];
    for (const title of titles) {
      const nearness = this.#nearnessOf(title);
      halves[nearness[1]! > nearness[0]! ? 1 : 0].push(title);
    }
    return halves;
  }

  #nearnessOf(title: number): Float64Array {
    return this.#meanings.nearness(this.#vectorOf(title), this.#sides, 2);
  }

  #whileCounted<Result>(halves: Halves, work: () => Result): Result {
    this.#count(halves, 1);
    const result = work();
    this.#count(halves, -1);
    return result;
  }

  #count(halves: Halves, change: 1 | -1): void {
    halves.forEach((titles, side) => {
      for (const title of titles) this.#meanings.count(this.#vectorOf(title), side, change);
    });
  }
}
