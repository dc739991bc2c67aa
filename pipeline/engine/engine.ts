import type { Effect } from "../../services/trainer/learning.js";
import type { FeatureRecord } from "../../shared/features.js";
import { mapInSlices } from "../../shared/in-slices.js";
import type { DeclaredLabel } from "../../shared/model/declared.js";
import { type Status, statusOf } from "../../shared/model/model.js";
import { Serial } from "../../shared/serial.js";
import { type ClusterStatus, clusterStatus } from "../clusters/status.js";
import type { Accepted, Answer } from "../reading/batch.js";
import { Labeller } from "./labeller.js";
import { markOnRoll, markRepeats } from "./learned.js";
import { readModel } from "./models.js";
import type { StateOptions } from "./options.js";
import { type Freshness, QUIET_MS, snapshotInterval } from "./refit-policy.js";
import { type Renamed, renameLabel } from "./rename.js";
import { type Access, State } from "./state.js";
import { type TopicOptions, Topics } from "./topics.js";

export interface EngineSetup extends Access {
  /** It is made to follow the state's model. */
  labeller?: Labeller;
  topics?: TopicOptions;
  /** Refits whenever writes pause, and reports a failure of that to `onError`. */
  refitWhenQuiet?: { onError(error: unknown): void };
}

/** One of each for each record. */
export interface Processed {
  answers: Answer[];
  effects: Effect[];
}

/** A state, its topics and its labeller. Calls may overlap, and take turns. */
export class Engine {
  readonly state: State;
  readonly topics: Topics;
  /** It never waits for a turn, and answers with the latest snapshot. */
  readonly labeller: Labeller;
  readonly #setup: EngineSetup;
  readonly #turns = new Serial();
  #sinceSnapshot = 0;
  #quiet: { timer: NodeJS.Timeout; fit: AbortController } | undefined;

  private constructor(state: State, setup: EngineSetup) {
    this.state = state;
    this.topics = new Topics(state.folder, setup.topics);
    this.labeller = (setup.labeller ?? new Labeller()).follow(() => state.model);
    this.#setup = setup;
  }

  static async open(options: StateOptions, setup: EngineSetup = {}): Promise<Engine> {
    const engine = new Engine(await State.open(options, setup), setup);
    try {
      if (setup.topics?.clustering) await engine.topics.open();
      return engine;
    } catch (error) {
      await engine.#release();
      throw error;
    }
  }

  /** Opens an engine for one command's `work`. After a failure it is closed without a last fit. */
  static async use<Result>(
    options: StateOptions,
    setup: EngineSetup,
    work: (engine: Engine) => Promise<Result>,
  ): Promise<Result> {
    const engine = await Engine.open(options, { bulk: true, ...setup });
    const result = await work(engine).catch(async (error) => {
      await engine.#release();
      throw error;
    });
    await engine.close();
    return result;
  }

  /** Remembers labels that need no papers. They answer as soon as this has ended. */
  declare(labels: readonly DeclaredLabel[]): Promise<void> {
    return this.write(async () => {
      await this.state.declare(labels);
      await this.#snapshot("answering");
    });
  }

  /** Takes a starter or a saved model to learn on top of. Only a state without papers can. */
  startFrom(nameOrFile: string): Promise<void> {
    return this.write(async () => {
      await this.state.startFrom(nameOrFile, await readModel(nameOrFile));
      await this.#snapshot("answering");
    });
  }

  /** Renames a label, or merges it into another, as if it had been learned so. */
  rename(old: string, name: string): Promise<Renamed> {
    return this.write(async () => {
      const renamed = await renameLabel(this.state, old, name);
      await this.#snapshot("answering");
      return renamed;
    });
  }

  /** Learns, corrects and retracts. */
  learn(records: readonly FeatureRecord[]): Promise<Effect[]> {
    return this.write(async () => {
      const effects = await this.state.learn(records);
      await this.topics.add(records);
      return effects;
    });
  }

  /**
   * Labels each record with the latest snapshot, then learns and clusters it. A stand-in has
   * features of its own, so if one may answer, give the `originals` too.
   */
  process(records: readonly FeatureRecord[], originals?: readonly Accepted[]): Promise<Processed> {
    return this.write(async () => {
      const answers: Answer[][] = [];
      const effects: Effect[][] = [];
      let next = 0;
      while (next < records.length) {
        const room = snapshotInterval(this.state.inertia) - this.#sinceSnapshot;
        const { end, taught } = endOfStep(records, next, room);
        const step = records.slice(next, end);
        const { model, learned } = this.labeller;
        // A commit leaves the model as it is, so RocksDB can write while the papers are scored.
        const [committed, answered] = await allEnded(
          this.state.commit(step),
          mapInSlices(step, (record, i) => this.labeller.answer(record, originals?.[next + i])),
        );
        markOnRoll(answered, model.roll);
        if (model === learned) markRepeats(answered, committed);
        answers.push(answered);
        effects.push(committed);
        next = end;
        this.#sinceSnapshot += taught;
        if (taught === room || !this.#setup.bulk) await this.#snapshot("streaming");
      }
      await this.topics.add(records);
      return { answers: answers.flat(), effects: effects.flat() };
    });
  }

  /** Retracts papers, and gives the ids that were neither learned nor among the topics. */
  async forget(ids: readonly string[]): Promise<string[]> {
    const clustered = await this.#turns.run(() => this.topics.holds(ids));
    const effects = await this.learn(ids.map((id) => ({ type: "retraction", id })));
    return ids.filter((id, i) => effects[i] === "unknown" && !clustered.has(id));
  }

  /** Brings the model up to all that is stored, with weights at least this fresh. */
  async refresh(freshness: Freshness): Promise<void> {
    const isCurrent = this.#sinceSnapshot === 0 && this.state.isFresh(freshness);
    if (!isCurrent) await this.#turns.run(() => this.#snapshot(freshness));
  }

  async status(): Promise<Status & ClusterStatus> {
    await this.refresh("exact");
    return { ...statusOf(this.state.model), ...clusterStatus(await this.topics.report()) };
  }

  /** Gives `work` the state and the topics to itself. It must not wait for a call of the engine. */
  write<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#endQuiet();
    return this.#turns.run(() => work().finally(() => this.#awaitQuiet()));
  }

  /** Waits for the calls under way, fits the weights a last time, and releases the folder. */
  close(): Promise<void> {
    return this.#turns.run(async () => {
      try {
        await this.topics.close();
        if (!this.#setup.readOnly) await this.state.settle();
      } finally {
        await this.#release();
      }
    });
  }

  async #snapshot(freshness: Freshness, signal?: AbortSignal): Promise<void> {
    this.#sinceSnapshot = 0;
    await this.state.refresh(freshness, signal);
  }

  #awaitQuiet(): void {
    const { refitWhenQuiet } = this.#setup;
    if (!refitWhenQuiet) return;
    this.#endQuiet();
    const fit = new AbortController();
    const refit = () => (fit.signal.aborted ? undefined : this.#snapshot("exact", fit.signal));
    const timer = setTimeout(() => this.#turns.run(refit).catch(refitWhenQuiet.onError), QUIET_MS);
    this.#quiet = { timer, fit };
  }

  #endQuiet(): void {
    clearTimeout(this.#quiet?.timer);
    this.#quiet?.fit.abort();
  }

  async #release(): Promise<void> {
    this.#endQuiet();
    await this.topics.close().finally(() => this.state.close());
  }
}

/** As `Promise.all`, but a failure waits for the other, which must not outlast the turn. */
async function allEnded<A, B>(a: Promise<A>, b: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([a, b]);
  return [await a, await b];
}

/** The records from `start` on, up to the one that makes `room` labelled papers and retractions. */
function endOfStep(records: readonly FeatureRecord[], start: number, room: number) {
  let end = start;
  let taught = 0;
  while (end < records.length && taught < room) {
    const record = records[end++]!;
    if (record.type === "retraction" || record.labels.length > 0) taught++;
  }
  return { end, taught };
}
