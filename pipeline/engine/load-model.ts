import { mergeDeclared } from "../../shared/model/declared.js";
import type { Model } from "../../shared/model/model.js";
import { Store } from "../../shared/store/store.js";
import { readModel, statelessModel } from "./models.js";
import type { StateOptions } from "./options.js";
import { State } from "./state.js";

/**
 * A state's model as it stands, also while another process learns, and as it would be with the
 * options' `labels` and `from`. No state is an empty model.
 */
export async function loadModel(options: StateOptions): Promise<Model> {
  if (!Store.exists(options.state)) return statelessModel(options);
  const { from, labels = [], ...rest } = options;
  const state = await State.open(rest, { readOnly: true });
  try {
    const { counts, origin, fitSetup } = state.trainer;
    if (from !== undefined && !origin && counts.papers === 0) {
      const all = mergeDeclared(fitSetup.declared ?? [], labels);
      return await statelessModel({ ...options, labels: all });
    }
    if (from !== undefined) await state.startFrom(from, await readModel(from));
    await state.declare(labels);
    return await state.refresh("exact");
  } finally {
    await state.close();
  }
}
