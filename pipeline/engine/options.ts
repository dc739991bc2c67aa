import type { RequestedSettings } from "../../shared/settings.js";

export const DEFAULT_STATE = ".papersort";

/**
 * A state, and all that a user asks of it. The commands make these in `stateOptions`, the library
 * checks them with `stateOptionsSchema`, and both hand them to `State.open` as they are.
 */
export interface StateOptions extends RequestedSettings {
  /** The RocksDB folder. */
  state: string;
}
