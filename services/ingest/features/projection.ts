import {
  ARTICLE_WEIGHTS,
  FEATURES_START,
  type Features,
  KINDS,
  kindNumber,
  type PaperFeatures,
  perKind,
} from "../../../shared/features.js";
import { mix32 } from "../../../shared/murmur.js";

/** The weight of each kind in a paper's vector. */
export const VECTOR_WEIGHTS = perKind({ ...ARTICLE_WEIGHTS, abstract: 0.15 }, 0.1);

/** Whole numbers, so that features that cancel give exactly zero. */
const HUNDREDTHS = VECTOR_WEIGHTS.map((weight) => Math.round(weight * 100));
const SEED = 0x70726f6a;
const DIMENSION = kindNumber("dimension");

/** The Johnson-Lindenstrauss bound: dimensions that keep squared distances within 1 ± error. */
export function dimensionsFor(papers: number, error: number): number {
  return Math.floor((4 * Math.log(papers)) / (error ** 2 / 2 - error ** 3 / 3));
}

/**
 * Sparse random projection. Each feature goes to `density` dimensions with a sign for each, all
 * derived from its hash, so the matrix is never stored.
 */
export class Projection {
  readonly #dimensions: number;
  readonly #density: number;

  constructor(dimensions: number, density = 1) {
    this.#dimensions = dimensions;
    this.#density = density;
  }

  /** Adds one feature's column, times `value`, to `sums`. Divide by the root of the density after. */
  addFeature(sums: Map<number, number>, kind: number, hash: number, value: number): void {
    for (let copy = 0; copy < this.#density; copy++) {
      const random = mix32(hash ^ mix32(SEED + kind * 1024 + copy));
      const dimension = (random >>> 1) % this.#dimensions;
      sums.set(dimension, (sums.get(dimension) ?? 0) + (random & 1 ? value : -value));
    }
  }

  /** The non-zero coordinates of a paper's weighted features, by dimension from 0. */
  project(features: Features): Map<number, number> {
    const sums = new Map<number, number>();
    for (let kind = 0; kind < KINDS.length; kind++) {
      for (let i = features[kind]!; i < features[kind + 1]!; i++) {
        this.addFeature(sums, kind, features[i]!, HUNDREDTHS[kind]!);
      }
    }
    const scale = 100 * Math.sqrt(this.#density);
    for (const [dimension, sum] of sums) {
      if (sum === 0) sums.delete(dimension);
      else sums.set(dimension, sum / scale);
    }
    return sums;
  }

  /** A paper's features once projected: each dimension with the sign of its sum is one. */
  signsOf(original: Features, withTexts: boolean): Pick<PaperFeatures, "features" | "texts"> {
    const sums = [...this.project(original)];
    const features = new Uint32Array(FEATURES_START + sums.length);
    features.fill(FEATURES_START, 0, DIMENSION + 1).fill(features.length, DIMENSION + 1);
    for (const [i, [dimension, sum]] of sums.entries()) {
      features[FEATURES_START + i] = mix32(2 * dimension + (sum > 0 ? 1 : 2));
    }
    if (!withTexts) return { features };
    const texts = sums.map(([dimension, sum]) => `${sum > 0 ? "+" : "-"}${dimension + 1}`);
    return { features, texts: [...Array(FEATURES_START).fill(""), ...texts] };
  }
}
