import { type Clustering, describeTopic } from "../batch/cluster-titles.js";
import { cancelled, clusterInThread, type Watch } from "../batch/in-thread.js";
import { titleWords } from "../title-words.js";
import type { ClusterState } from "./cluster-state.js";
import { matchTopics } from "./match-topics.js";
import type { HeldEntry } from "./title-store.js";
import { HASH_RANGE, type LaneEvent, type Placement } from "./types.js";

/** Arriving titles wait for at most one step of about this many papers. */
const PAPERS_PER_STEP = 2000;

/** Runs `work` with the state to itself, then publishes its events and commits. */
export type Step = (work: (events: LaneEvent[]) => Promise<void> | void) => Promise<void>;

interface Sample {
  /** By id: the index into the other two. */
  indexOf: Map<string, number>;
  titles: string[];
  topics: (number | undefined)[];
  boundary: number;
}

/**
 * Clusters the sample afresh and moves the papers to match:
 *
 * 1. Read the sample, and count just its titles from now on.
 * 2. Cluster it in another thread.
 * 3. Give each new topic the id of the old one that it overlaps most.
 * 4. Move the sample's papers.
 * 5. Place again those that came meanwhile and are left in a topic that has ended.
 * 6. Place every paper outside the sample.
 *
 * The state is whole after every step, and the rebuild stays due until the last. So one that is
 * cancelled or killed needs no repair: the next starts from where the papers are.
 */
export class Rebuild {
  readonly #state: ClusterState;
  readonly #step: Step;
  readonly #watch: Watch;

  constructor(state: ClusterState, step: Step, watch: Watch) {
    this.#state = state;
    this.#watch = watch;
    this.#step = (work) => (watch.signal?.aborted ? Promise.reject(cancelled()) : step(work));
  }

  async run(): Promise<void> {
    const { progress, totals, topics } = this.#state;
    const { onProgress } = this.#watch;
    const covered = { papers: 0, live: 0, backfill: 0 };
    await this.#step(
      () => void Object.assign(covered, progress.changes, { papers: totals.papers }),
    );
    const sample = await this.#readSample();
    await this.#moveBoundary(sample.boundary);

    // Fitting a title takes about ten times as long as moving one.
    const fitShare = sample.titles.length / (sample.titles.length + totals.papers / 10 + 1);
    const fit = await clusterInThread(sample.titles, this.#state.settings, {
      ...this.#watch,
      onProgress: (share) => onProgress?.(share * fitShare),
    });
    const onMoved = (hash: number) => onProgress?.(fitShare + ((1 - fitShare) * hash) / HASH_RANGE);
    try {
      await this.#moveSample(sample, fit, onMoved);
      await this.#placeOthers(sample.boundary, onMoved);
    } finally {
      topics.endRebuild();
    }
    await this.#step(() => {
      progress.changes.live -= covered.live;
      progress.changes.backfill -= covered.backfill;
      progress.rebuiltPapers = covered.papers;
      progress.rebuiltWith = { ...progress.settings };
      progress.rebuilds++;
    });
  }

  /** The papers with the smallest id hashes. Papers with one hash are in or out together. */
  async #readSample(): Promise<Sample> {
    const sample: Sample = { indexOf: new Map(), titles: [], topics: [], boundary: HASH_RANGE };
    let lastHash = -1;
    for await (const { id, hash, entry } of this.#state.store.papers()) {
      if (this.#watch.signal?.aborted) throw cancelled();
      if (sample.titles.length >= this.#state.progress.settings.sample && hash > lastHash) {
        return { ...sample, boundary: hash };
      }
      lastHash = hash;
      sample.indexOf.set(id, sample.titles.push(entry.title!) - 1);
      sample.topics.push(entry.place?.topic);
    }
    return sample;
  }

  async #moveBoundary(target: number): Promise<void> {
    const state = this.#state;
    const { progress } = state;
    while (progress.boundary !== target) {
      await this.#step(async () => {
        const from = progress.boundary;
        // After a backfill the way is long, and counting the sample afresh is quicker.
        if (Math.abs(target - from) > target) state.placer = undefined;
        const { placer } = state;
        const reach = placer ? this.#hashesPerStep() : HASH_RANGE;
        const to = Math.max(from - reach, Math.min(from + reach, target));
        progress.boundary = to;
        if (!placer) return;
        for await (const { entry } of state.store.papers(Math.min(from, to), Math.max(from, to))) {
          const change = to > from ? 1 : -1;
          if (entry.place) placer.count(titleWords(entry.title!), entry.place.topic, change);
        }
      });
    }
  }

  async #moveSample(sample: Sample, fit: Clustering, onMoved: (hash: number) => void) {
    const state = this.#state;
    const matches = matchTopics(sample.topics, fit.topics);
    const ended = new Set(sample.topics);
    let ids: number[] = [];
    await this.#step(() => {
      ids = Array.from(fit.sizes, (_, topic) => matches.get(topic) ?? state.progress.nextTopic++);
      for (const id of ids) ended.delete(id);
      const fitted = ids.map((id, rank) => [id, { rank, ...describeTopic(fit, rank) }] as const);
      state.topics.beginRebuild(new Map(fitted));
    });

    const stranded: string[] = [];
    await this.#walk(0, sample.boundary, onMoved, (paper, events) => {
      const { id, entry } = paper;
      const index = sample.indexOf.get(id);
      if (index === undefined || sample.titles[index] !== entry.title) {
        if (entry.place && ended.has(entry.place.topic)) stranded.push(id);
        return;
      }
      const number = fit.topics[index]!;
      const place: Placement = { group: fit.groupNames[fit.groups[index]!]!, topic: ids[number]! };
      this.#settle(paper, place.group === "" ? { ...place, alone: true } : place, events);
      if (fit.centres[number] !== index) return;
      state.topics.update(place.topic, { centre: { id, title: entry.title! } });
    });
    await this.#placeAgain(stranded);
  }

  async #placeAgain(ids: string[]): Promise<void> {
    const state = this.#state;
    for (let start = 0; start < ids.length; start += PAPERS_PER_STEP) {
      await this.#step(async (events) => {
        await state.loadPlacer();
        const entries = await state.store.entries(ids.slice(start, start + PAPERS_PER_STEP));
        for (const [id, entry] of entries) {
          if (!entry?.place) continue;
          state.replace(id, entry, undefined);
          const place = state.place(id, entry.title!, entry.place);
          state.replace(id, undefined, { ...entry, place });
          if (hasMoved(entry.place, place)) {
            events.push(state.eventFor(id, entry.lane, entry.title!, place));
          }
        }
      });
    }
  }

  async #placeOthers(boundary: number, onMoved: (hash: number) => void): Promise<void> {
    if (boundary === HASH_RANGE) return;
    const state = this.#state;
    await this.#step(() => state.loadPlacer());
    await this.#walk(boundary, HASH_RANGE, onMoved, (paper, events) => {
      this.#settle(paper, state.place(paper.id, paper.entry.title!, paper.entry.place), events);
    });
  }

  #settle({ id, entry }: HeldEntry, place: Placement, events: LaneEvent[]): void {
    const moved = hasMoved(entry.place, place);
    if (moved || entry.place?.alone !== place.alone) {
      this.#state.replace(id, entry, { ...entry, place });
    }
    if (moved) events.push(this.#state.eventFor(id, entry.lane, entry.title!, place));
  }

  async #walk(
    from: number,
    to: number,
    onMoved: (hash: number) => void,
    visit: (paper: HeldEntry, events: LaneEvent[]) => void,
  ): Promise<void> {
    for (let start = from; start < to; ) {
      const end = Math.min(to, start + this.#hashesPerStep());
      await this.#step(async (events) => {
        for await (const paper of this.#state.store.papers(start, end)) visit(paper, events);
      });
      onMoved(end);
      start = end;
    }
  }

  #hashesPerStep(): number {
    return Math.ceil((HASH_RANGE * PAPERS_PER_STEP) / (this.#state.totals.papers + 1));
  }
}

function hasMoved(from: Placement | undefined, to: Placement): boolean {
  return from?.topic !== to.topic || from.group !== to.group;
}
