import { type LookUp, lookUpIn } from "../../services/trainer/look-up.js";
import { Store } from "../../shared/store/store.js";

/** Lends a state's ledger to `work`, if there is a state, also while another process learns. */
export async function withLedger<Result>(
  state: string | undefined,
  work: (lookUp: LookUp | undefined) => Promise<Result>,
): Promise<Result> {
  if (state === undefined || !Store.exists(state)) return work(undefined);
  const store = await Store.open(state, { readOnly: true });
  return work(lookUpIn(store)).finally(() => store.close());
}
