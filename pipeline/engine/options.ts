import type { DeclaredLabel } from "../../shared/model/declared.js";
import type { RequestedSettings } from "../../shared/settings.js";

export const DEFAULT_STATE = ".papersort";

/** What a model knows before any paper of its own. */
export interface StartOptions {
  /** Labels that exist before any paper has them. A state remembers them. */
  labels?: DeclaredLabel[];
  /** A starter's name or a saved model's file, which a new state learns on top of. */
  from?: string;
}

/**
 * A state, and all that a user asks of it. The commands make these in `stateOptions`, the library
 * checks them with `stateOptionsSchema`, and both hand them to `State.open` as they are.
 */
export interface StateOptions extends RequestedSettings, StartOptions {
  /** The RocksDB folder. */
  state: string;
}
