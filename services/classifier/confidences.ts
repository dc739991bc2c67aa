import type { Alternative } from "../../shared/events.js";
import { ancestorsOf } from "../../shared/label-path.js";
import type { Ancestry } from "../../shared/model/blend/ancestry.js";
import { chanceOf, DEFAULT_CUT, LEAST_SHARE } from "../../shared/model/blend/calibration.js";
import { alternative, bestPlaces } from "./label-event.js";
import { nameAt, type Scorer } from "./scorers/scorer.js";

/** Turns the shares that a scorer gave the last paper into the confidences of its event. */
export class Confidences {
  readonly #scorer: Scorer;
  readonly #shares: Float64Array;
  readonly #best: number;
  readonly #isMultiLabel: boolean;
  readonly #anyLabel: number;

  constructor(scorer: Scorer, shares: Float64Array, best: number, isMultiLabel: boolean) {
    this.#scorer = scorer;
    this.#shares = shares;
    this.#best = best;
    this.#isMultiLabel = isMultiLabel;
    this.#anyLabel = scorer.chanceOfAnyLabel?.(best) ?? 1;
  }

  /** For places that are best first. A fitted curve may dip, but none gets more than the one before. */
  ranked(places: readonly number[]): Alternative[] {
    let most = 1;
    return places.map((place) => {
      most = Math.min(most, this.#chanceAt(place));
      return alternative(nameAt(this.#scorer, place), most * this.#anyLabel);
    });
  }

  /** The labels to assign: the best, and all whose chance reaches the cut and `least`. */
  set(least: number): Alternative[] {
    const contenders = this.#shares.reduce((sum, share) => sum + Number(share >= LEAST_SHARE), 0);
    const cut = Math.max(least, this.#scorer.calibration?.cut ?? DEFAULT_CUT);
    const ranked = this.ranked(bestPlaces(this.#shares, Math.max(contenders, 1)));
    return ranked.filter(({ confidence }, place) => place === 0 || confidence >= cut);
  }

  /** The best label's ancestors, broadest first. None is less likely than what lies under it. */
  path(ancestry: Ancestry): Alternative[] {
    const scorer = this.#scorer;
    const ancestors = ancestorsOf(nameAt(scorer, this.#best));
    if (ancestors.length === 0) return [];
    let least = this.#chanceAt(this.#best);
    const path: Alternative[] = [];
    for (let level = ancestors.length - 1; level >= 0; level--) {
      const weights = scorer.calibration?.levels?.[level];
      const share = ancestry.shareAt(level, scorer.ranks, this.#shares, this.#best);
      least = Math.max(least, chanceOf(share, this.#shares[this.#best]!, weights));
      path.unshift(alternative(ancestors[level]!, least * this.#anyLabel));
    }
    return path;
  }

  #chanceAt(place: number): number {
    const share = this.#shares[place]!;
    const weights = this.#isMultiLabel ? this.#scorer.calibration?.member : undefined;
    return weights ? chanceOf(share, this.#shares[this.#best]!, weights) : share;
  }
}
