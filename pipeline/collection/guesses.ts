import { setTimeout as sleep } from "node:timers/promises";
import { mapInSlices } from "../../shared/in-slices.js";
import type { Labeller } from "../engine/labeller.js";
import type { Row } from "./row.js";

/** A small collection is through in this time. A large one answers, and catches up meanwhile. */
const PATIENCE_MS = 150;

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

  /** Resolves when every row has a guess, and unless that takes long, the latest model's. */
  async soon(): Promise<void> {
    if (this.areCurrent) return;
    const pass = this.#follow();
    await (this.version === undefined ? pass : Promise.race([pass, sleep(PATIENCE_MS)]));
  }

  #follow(): Promise<void> {
    const { version } = this.#labeller.model;
    this.#pass ??= mapInSlices(this.#rows, (row) => {
      if (!this.#signal.aborted) row.follow(this.#labeller);
    })
      .then(() => {
        this.version = version;
      })
      .finally(() => {
        this.#pass = undefined;
      });
    return this.#pass;
  }
}
