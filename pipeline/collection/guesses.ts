import { mapInSlices } from "../../shared/in-slices.js";
import type { Labeller } from "../engine/labeller.js";
import type { Row } from "./row.js";

/** So many rows follow a new model while the user hardly notices. */
const MOST_AWAITED = 5000;

/** Keeps the guesses of some rows up with the model, when someone asks for them. */
export class Guesses {
  /** The model with which the last whole pass began. */
  version: string | undefined;
  readonly #rows: readonly Row[];
  readonly #labeller: Labeller;
  readonly #signal: AbortSignal;
  #pass: Promise<void> | undefined;

  constructor(rows: readonly Row[], labeller: Labeller, signal: AbortSignal) {
    this.#rows = rows;
    this.#labeller = labeller;
    this.#signal = signal;
  }

  get areCurrent(): boolean {
    return this.version === this.#labeller.model.version;
  }

  /**
   * A large collection catches up in the background. It is awaited only `forAll`, and only until
   * every row has had some model's guess.
   */
  async follow({ forAll }: { forAll: boolean }): Promise<void> {
    if (this.areCurrent) return;
    this.#pass ??= this.#run().finally(() => {
      this.#pass = undefined;
    });
    const isNeeded = forAll && this.version === undefined;
    if (isNeeded || this.#rows.length <= MOST_AWAITED) await this.#pass;
    // Whatever fails there fails the caller too, as soon as it shows a row.
    else this.#pass.catch(() => undefined);
  }

  async #run(): Promise<void> {
    const { version } = this.#labeller.model;
    await mapInSlices(this.#rows, (row) => {
      if (!this.#signal.aborted) row.follow(this.#labeller);
    });
    this.version = version;
  }
}
