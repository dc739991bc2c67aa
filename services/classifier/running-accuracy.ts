import type { LabelEvent } from "../../shared/events.js";
import { foldLabel } from "../../shared/paper.js";

/** Whether an event's label is a given one, or undefined if none was given. No answer is wrong. */
export function isRight({ label, given, givenLabels }: LabelEvent): boolean | undefined {
  if (given === undefined) return undefined;
  return (
    label !== null && (givenLabels ?? [given]).some((one) => foldLabel(one) === foldLabel(label))
  );
}

/** Accuracy on papers that came with a label: over all of them, and over the most recent. */
export class RunningAccuracy {
  /** The number of papers judged. */
  judged = 0;
  /** Papers that were not judged, because the model had learned them. */
  leftOut = 0;
  #right = 0;
  #recentRight = 0;
  readonly #recent: Uint8Array;

  constructor(window = 1000) {
    this.#recent = new Uint8Array(window);
  }

  add(event: LabelEvent, isLearned = false): void {
    const right = isRight(event);
    if (right === undefined) return;
    if (isLearned) {
      this.leftOut++;
      return;
    }
    const slot = this.judged++ % this.#recent.length;
    this.#right += Number(right);
    this.#recentRight += Number(right) - this.#recent[slot]!;
    this.#recent[slot] = Number(right);
  }

  get overall(): number | undefined {
    return this.judged > 0 ? this.#right / this.judged : undefined;
  }

  get recent(): number | undefined {
    const size = Math.min(this.judged, this.#recent.length);
    return size > 0 ? this.#recentRight / size : undefined;
  }
}
