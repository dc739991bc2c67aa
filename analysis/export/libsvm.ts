import { Projection, VECTOR_WEIGHTS } from "../../services/ingest/features/projection.js";
import type { FeatureSettings } from "../../shared/settings.js";
import type { ExportWeighting } from "../options.js";
import { Dictionary } from "../vectors/dictionary.js";
import type { TermPaper } from "../vectors/term-table.js";
import { TERM_WIDTH, type Terms } from "../vectors/terms.js";
import { inverseFrequency, normaliseEachKind } from "../vectors/vocabulary.js";
import { type LabelNumbers, oneLine } from "./label-numbers.js";

export interface ExportOptions
  extends Pick<FeatureSettings, "project" | "projectDensity" | "multiLabel"> {
  weighting: ExportWeighting;
  normalise: boolean;
  /** Without `project`, a term's index is one more than this many top bits of its hash. */
  bits: number;
  /** Ends each line with `# id`. */
  ids?: boolean;
}

/** What is left when signed values cancel. */
const ROUNDING_NOISE = 1e-12;
const MOST_REMEMBERED_VALUES = 10_000;

/** Makes a paper's line: `label index:value …`, indices from 1 and ascending. */
export function libsvmFormatter(
  options: ExportOptions,
  labels: LabelNumbers,
  idfPapers: readonly TermPaper[],
): (paper: TermPaper) => string {
  const weigh = weigher(options.weighting, idfPapers);
  const place = placer(options);
  const format = numberFormatter();
  return ({ id, labels: given, terms }) => {
    const values = new Float64Array(terms.length / TERM_WIDTH);
    for (let i = 0, at = 0; i < values.length; i++, at += TERM_WIDTH) {
      values[i] = weigh(terms[at]!, terms[at + 1]!, terms[at + 2]!);
    }
    if (options.normalise) {
      normaliseEachKind(values, 0, values.length, (i) => terms[i * TERM_WIDTH]!);
    }
    const sums = place(terms, values);
    const written = options.multiLabel && given.length > 0 ? given : [given[0]];
    const numbers = written.map((label) => labels.numberOf(label)).sort((a, b) => a - b);
    const cells = [numbers.join(",")];
    for (const index of Uint32Array.from(sums.keys()).sort()) {
      const sum = sums.get(index)!;
      if (Math.abs(sum) > ROUNDING_NOISE) cells.push(`${index + 1}:${format(sum)}`);
    }
    if (options.ids) cells.push("#", oneLine(id));
    return `${cells.join(" ")}\n`;
  };
}

function weigher(
  weighting: ExportWeighting,
  idfPapers: readonly TermPaper[],
): (kind: number, hash: number, count: number) => number {
  if (weighting === "article") return (kind) => VECTOR_WEIGHTS[kind]!;
  if (weighting === "tf") return (_kind, _hash, count) => count;
  const dictionary = new Dictionary();
  const frequencies: number[] = [];
  for (const { terms } of idfPapers) {
    for (let at = 0; at < terms.length; at += TERM_WIDTH) {
      const term = dictionary.add(terms[at]!, terms[at + 1]!);
      frequencies[term] = (frequencies[term] ?? 0) + 1;
    }
  }
  return (kind, hash, count) => {
    const term = dictionary.find(kind, hash);
    return count * inverseFrequency(term === undefined ? 0 : frequencies[term]!, idfPapers.length);
  };
}

/** Sums the values by index, from 0. Kinds can share one range, as each has its own hash seed. */
function placer({ project, projectDensity, bits }: ExportOptions) {
  const projection = project === null ? undefined : new Projection(project, projectDensity);
  const spread = Math.sqrt(projectDensity);
  return (terms: Terms, values: Float64Array): Map<number, number> => {
    const sums = new Map<number, number>();
    for (let i = 0, at = 0; i < values.length; i++, at += TERM_WIDTH) {
      if (projection) {
        projection.addFeature(sums, terms[at]!, terms[at + 1]!, values[i]! / spread);
      } else {
        const index = terms[at + 1]! >>> (32 - bits);
        sums.set(index, (sums.get(index) ?? 0) + values[i]!);
      }
    }
    return sums;
  };
}

/** Six digits. Values repeat a lot, and printing them is the slowest part of an export. */
function numberFormatter(): (value: number) => string {
  const known = new Map<number, string>();
  return (value) => {
    let text = known.get(value);
    if (text === undefined) {
      if (known.size === MOST_REMEMBERED_VALUES) known.clear();
      text = String(Number(value.toPrecision(6)));
      known.set(value, text);
    }
    return text;
  };
}
