// Which papers a model has learned already. Their answers say nothing of its accuracy.

import type { Effect } from "../../services/trainer/learning.js";
import { type LookUp, lookUpIn } from "../../services/trainer/look-up.js";
import { isOnRoll, type Roll } from "../../shared/model/roll.js";
import { Store } from "../../shared/store/store.js";
import type { Answer } from "../reading/batch.js";

const isJudged = ({ event }: Answer) => event.type === "label" && event.given !== undefined;
const paperOf = ({ event, title }: Answer) => ({ id: event.id, title });

export function markOnRoll(answers: readonly Answer[], roll: Roll | undefined): void {
  for (const answer of answers) {
    if (roll && isJudged(answer) && isOnRoll(roll, paperOf(answer))) answer.isLearned = true;
  }
}

/** Only papers that came with a label are looked up, so the others cost nothing. */
export async function markInLedger(answers: readonly Answer[], lookUp: LookUp): Promise<void> {
  const judged = answers.filter(isJudged);
  if (judged.length === 0) return;
  for (const [i, labels] of (await lookUp(judged.map(paperOf))).entries()) {
    if (labels) judged[i]!.isLearned = true;
  }
}

/** For papers that were learned just after their answers, with these effects. */
export function markRepeats(answers: readonly Answer[], effects: readonly Effect[]): void {
  for (const [i, effect] of effects.entries()) {
    if (effect === "repeated" || effect === "replaced") answers[i]!.isLearned = true;
  }
}

/** Lends a state's ledger to `work`, if there is a state, also while another process learns. */
export async function withLedger<Result>(
  state: string | undefined,
  work: (lookUp: LookUp | undefined) => Promise<Result>,
): Promise<Result> {
  if (state === undefined || !Store.exists(state)) return work(undefined);
  const store = await Store.open(state, { readOnly: true });
  return work(lookUpIn(store)).finally(() => store.close());
}
