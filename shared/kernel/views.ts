import { allocate, allocateZeros } from "./arena";
import { Kind } from "./features";

/** Logarithms are most of the cost here, and most counts are small. */
const TABLED = 128;

/**
 * Four views of how much one feature speaks for a label. With c = |X_f,y|, t = |X_f|, n papers,
 * the label's prior p and the share s = c / (t + 1):
 *
 *     s²        sqrt(s) * ln((n + 1) / (t + 1))        ln(1 + c / p)        sqrt(s / p)
 *
 * Hardly a word of an abstract belongs to one label, so there the first is how usual the word is
 * under the label: sqrt(c / (n p)) * ln((n + 1) / (t + 1)).
 *
 * All are 0 where c is 0, so only the labels in the feature's row have any.
 */
@unmanaged
export class Views {
  /** The four, as of the last `setCount`. */
  first: f64;
  second: f64;
  third: f64;
  fourth: f64;
  papers: f64;
  rarity: f64;
  perPaper: f64;
  /** What turns the fourth view into the first, or -1 where the first is s². */
  usualness: f64;
  /** Models of the first format have s² for abstracts too. */
  hasUsualness: bool;
  /** By label: 1 / p and its root. */
  inversePriors: usize;
  /** By total, and by label and count. They are 0 until first needed. */
  rarities: usize;
  logCounts: usize;

  /** Starts on a feature that this many papers have. */
  setFeature(kind: i32, total: i32): void {
    const more = f64(total + 1);
    this.rarity = tabledLog(this.rarities, total, (this.papers + 1) / more);
    this.perPaper = 1 / more;
    const isWord = kind === Kind.Abstract && this.hasUsualness;
    this.usualness = isWord ? this.rarity * sqrt(more / (this.papers + 1)) : -1;
  }

  setCount(label: i32, count: i32): void {
    const inversePrior = load<f64>(this.inversePriors + 16 * label);
    const share = f64(count) * this.perPaper;
    const root = sqrt(share);
    const overPrior = root * load<f64>(this.inversePriors + 16 * label, 8);
    this.first = this.usualness < 0 ? share * share : overPrior * this.usualness;
    this.second = root * this.rarity;
    this.third = tabledLog(this.logCounts + 8 * TABLED * label, count, 1 + count * inversePrior);
    this.fourth = overPrior;
  }
}

/** `sizes` has each label's papers. No prior is less than `priorFloor` times an even one. */
export function newViews(
  papers: f64,
  sizes: usize,
  labels: i32,
  priorFloor: f64,
  hasUsualness: bool,
): Views {
  const views = changetype<Views>(allocate(offsetof<Views>()));
  views.papers = papers;
  views.hasUsualness = hasUsualness;
  views.inversePriors = allocate(16 * labels);
  views.rarities = allocateZeros(8 * TABLED);
  views.logCounts = allocateZeros(8 * TABLED * labels);
  for (let label = 0; label < labels; label++) {
    const size = load<f64>(sizes + 8 * label);
    const inversePrior = min((papers + labels) / (size + 1), labels / priorFloor);
    store<f64>(views.inversePriors + 16 * label, inversePrior);
    store<f64>(views.inversePriors + 16 * label, sqrt(inversePrior), 8);
  }
  return views;
}

/** The logarithm of `value`, which must be the same whenever `place` is. */
function tabledLog(table: usize, place: u32, value: f64): f64 {
  if (place >= u32(TABLED)) return Math.log(value);
  if (load<f64>(table + 8 * place) === 0) store<f64>(table + 8 * place, Math.log(value));
  return load<f64>(table + 8 * place);
}
