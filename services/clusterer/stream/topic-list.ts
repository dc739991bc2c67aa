import { OTHER } from "../strays.js";
import type { TitleStore } from "./title-store.js";
import type { Topic } from "./types.js";

/** A topic's words are chosen again once its size has changed by this share. */
const REDESCRIBE_AT = 0.2;

/** What a rebuild found out about a topic. */
export interface Description {
  name: string;
  words: string[];
  rank: number;
}

/** The size, words and central title of every topic. A topic ends with its last paper. */
export class TopicList {
  readonly all: Map<number, Topic>;
  readonly #changed = new Set<number>();
  /** Set while a rebuild moves papers, when the counts show its topics only in part. */
  #fitted: ReadonlyMap<number, Description> | undefined;

  constructor(topics: Map<number, Topic>) {
    this.all = topics;
  }

  join(id: number, paper: { id: string; title: string }): void {
    const topic = this.all.get(id) ?? {
      size: 0,
      words: [],
      describedAt: 0,
      ...this.#fitted?.get(id),
    };
    topic.size++;
    topic.centre ??= paper;
    this.all.set(id, topic);
    this.#changed.add(id);
  }

  leave(id: number, paperId: string): void {
    const topic = this.all.get(id)!;
    if (topic.centre?.id === paperId) topic.centre = undefined;
    if (--topic.size === 0) this.all.delete(id);
    this.#changed.add(id);
  }

  holdsOthers(id: number, paperId: string): boolean {
    const topic = this.all.get(id);
    return topic !== undefined && (topic.size > 1 || topic.centre?.id !== paperId);
  }

  update(id: number, facts: Partial<Topic>): void {
    const topic = this.all.get(id);
    if (!topic) return;
    Object.assign(topic, facts);
    this.#changed.add(id);
  }

  /** The topic's words, chosen anew by `describe` if it has changed much. */
  wordsOf(id: number, describe: () => string[] | undefined): string[] {
    const topic = this.all.get(id)!;
    const isStale = Math.abs(topic.size - topic.describedAt) > REDESCRIBE_AT * topic.describedAt;
    const words = isStale && !this.#fitted?.has(id) ? describe() : undefined;
    if (words) this.update(id, { words, describedAt: topic.size });
    return topic.words;
  }

  /** While a rebuild moves papers: the name that it found, or "other" for a stray's topic. */
  nameOf(id: number): string {
    return this.#fitted?.get(id)?.name || OTHER;
  }

  beginRebuild(fitted: ReadonlyMap<number, Description>): void {
    this.#fitted = fitted;
    for (const id of this.all.keys()) this.update(id, { rank: undefined, ...fitted.get(id) });
  }

  endRebuild(): void {
    for (const id of this.#fitted?.keys() ?? []) {
      this.update(id, { describedAt: this.all.get(id)?.size });
    }
    this.#fitted = undefined;
  }

  saveTo(store: TitleStore): void {
    for (const id of this.#changed) store.setTopic(id, this.all.get(id));
    this.#changed.clear();
  }
}
