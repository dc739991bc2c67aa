import { mapInSlices } from "../../shared/in-slices.js";
import { foldLabel } from "../../shared/paper.js";
import type { Labeller } from "../engine/labeller.js";
import { Readings } from "./readings.js";
import { countLabels, type LabelCounts, type Row } from "./row.js";

/** So many papers offer enough good questions, however large the collection. */
const CANDIDATES = 2000;
/** One paper in so many is drawn by chance, to check the model. */
const CHECK_EVERY = 5;
/** The most labelled papers that a candidate is compared with at once. */
const MOST_COMPARED = 300;

interface Candidate {
  row: Row;
  /** What it has to teach, whatever the model knows. */
  promise: number;
  /** Its likeness to the nearest paper that has been labelled or asked about. */
  overlap: number;
}

/** Chooses the papers to ask the user about. One call at a time. */
export class Review {
  readonly #shuffled: readonly Row[];
  readonly #labeller: Labeller;
  readonly #readings: Readings;
  readonly #drawn = new Set<Row>();
  readonly #compared = new Set<Row>();
  readonly #candidates = new Map<Row, Candidate>();

  constructor(shuffled: readonly Row[], labeller: Labeller) {
    this.#shuffled = shuffled;
    this.#labeller = labeller;
    this.#readings = new Readings(shuffled, labeller);
  }

  /** Whether chance alone put the row up for review, so that it is a fair test of the model. */
  wasDrawn(row: Row): boolean {
    return this.#drawn.has(row);
  }

  async next(limit: number, skipped: ReadonlySet<number>): Promise<Row[]> {
    const open = this.#shuffled.filter((row) => row.isOpen && !skipped.has(row.number));
    const drawn = open.splice(0, Math.round(limit / CHECK_EVERY));
    for (const row of drawn) this.#drawn.add(row);
    const rows = await this.#mostInstructive(open.slice(-CANDIDATES), limit - drawn.length);
    for (const [i, row] of drawn.entries()) rows.splice(i * CHECK_EVERY + 2, 0, row);
    return rows.map((row) => row.follow(this.#labeller));
  }

  /** Close calls that the model can read, like many other papers and unlike those it has had. */
  async #mostInstructive(rows: readonly Row[], count: number): Promise<Row[]> {
    const labelled = this.#shuffled.filter((row) => !row.isOpen);
    const news = labelled.filter((row) => !this.#compared.has(row)).slice(0, MOST_COMPARED);
    for (const row of labelled) this.#compared.add(row);
    const examples = countLabels(labelled);
    const left = await mapInSlices(rows, (row) => {
      const candidate = this.#candidate(row);
      for (const other of news) this.#compare(candidate, other);
      const need = needOf(row.follow(this.#labeller), examples);
      return { ...candidate, promise: candidate.promise * need };
    });
    const chosen: Row[] = [];
    while (chosen.length < count && left.length > 0) {
      const worths = left.map(({ promise, overlap }) => promise * (1 - overlap));
      const { row } = left.splice(worths.indexOf(Math.max(...worths)), 1)[0]!;
      chosen.push(row);
      for (const candidate of left) this.#compare(candidate, row);
    }
    return chosen;
  }

  #candidate(row: Row): Candidate {
    const known = this.#candidates.get(row);
    if (known) return known;
    const candidate = { row, promise: this.#readings.promiseOf(row), overlap: 0 };
    this.#candidates.set(row, candidate);
    return candidate;
  }

  #compare(candidate: Candidate, other: Row): void {
    candidate.overlap = Math.max(candidate.overlap, this.#readings.likeness(candidate.row, other));
  }
}

/** High where the second guess comes near the first, and where either has few examples yet. */
function needOf({ guesses }: Row, examples: LabelCounts): number {
  const [first, second] = guesses;
  if (!first) return 0;
  const closeness = 1 - first.confidence + (second?.confidence ?? 0);
  const seen = guesses.slice(0, 2).map(({ label }) => examples.get(foldLabel(label))?.papers ?? 0);
  return closeness / (3 + Math.min(...seen)) ** 0.3;
}
