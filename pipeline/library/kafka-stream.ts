import { z } from "zod";
import { PapersortError } from "../../shared/errors.js";
import type { ClusterEvent, LabelEvent, RetractionEvent } from "../../shared/events.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import type { KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { type Topics, topicNames } from "../../shared/kafka/deployment/topics.js";
import { warningsTo } from "../../shared/log.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { childController } from "../../shared/tasks.js";
import { backfillDeployment } from "../backfill/kafka/steps.js";
import { readEvents } from "../kafka/events.js";
import { briefly, type Client } from "../kafka/patience.js";
import { publishInput } from "../kafka/publish-input.js";
import { Publisher } from "../kafka/publisher.js";
import { kafkaStatus } from "../kafka/status.js";
import type { StreamStatus } from "../kafka/stream-status.js";
import { type ReplayOptions, replayFiles, replayOptionsSchema } from "./backfill.js";
import { checkOptions, isIterable } from "./options.js";
import type { Papers } from "./source.js";
import type { PublishResult, ReadStreamOptions, Stream } from "./stream.js";
import { Tally } from "./tally.js";

const readOptionsSchema = z.strictObject({
  group: z.string().min(1).optional(),
  fromBeginning: z.boolean().optional(),
  backfill: z.boolean().optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

/** What to create the deployment with, if it is new. */
interface Wanted {
  layout: TopicLayout;
  requested: RequestedSettings;
}

export class KafkaStream implements Stream {
  readonly #client: Client;
  readonly #wanted: Wanted;
  readonly #topics: Topics;
  readonly #closing = childController();
  readonly #underWay = new Set<() => Promise<unknown>>();
  #publisher: Promise<Publisher> | undefined;

  static async connect(kafka: KafkaOptions, wanted: Wanted, warn?: (message: string) => void) {
    const client = { kafka, log: warningsTo(warn) };
    await briefly(client, (link) => link.partitionCount(topicNames(kafka.prefix).papers));
    return new KafkaStream(client, wanted);
  }

  private constructor(client: Client, wanted: Wanted) {
    this.#client = client;
    this.#wanted = wanted;
    this.#topics = topicNames(client.kafka.prefix);
  }

  async publish(papers: Papers): Promise<PublishResult> {
    this.#checkOpen();
    if (!isIterable(papers)) {
      throw new PapersortError("usage", "publish() takes papers in an iterable, such as [paper].");
    }
    return this.#track(this.#publishAll(papers));
  }

  async backfill(files: string | readonly string[], options: ReplayOptions = {}) {
    this.#checkOpen();
    const checked = checkOptions(replayOptionsSchema, options, "backfill");
    const client = { ...this.#client, signal: checked.signal };
    const job = { step: checked.step, ...this.#wanted };
    return this.#track(
      replayFiles(files, checked, (history, watcher) =>
        backfillDeployment(client, history, { ...job, watcher }),
      ),
    );
  }

  labels(options: ReadStreamOptions = {}) {
    return this.#events<LabelEvent | RetractionEvent>("labels", options);
  }

  clusters(options: ReadStreamOptions = {}) {
    return this.#events<ClusterEvent | RetractionEvent>("clusters", options);
  }

  async status(): Promise<StreamStatus> {
    this.#checkOpen();
    return briefly(this.#client, kafkaStatus);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.allSettled([...this.#underWay].map((wait) => wait()));
    await (await this.#publisher)?.close();
  }

  async #publishAll(papers: Papers): Promise<PublishResult> {
    const { layout, requested } = this.#wanted;
    this.#publisher ??= Publisher.open(this.#client, layout, requested).catch((error) => {
      this.#publisher = undefined;
      throw error;
    });
    const publisher = await this.#publisher;
    const tally = new Tally();
    await publishInput(publisher, { paths: [], records: papers, read: {} }, (report, published) => {
      tally.addBatch(report);
      tally.published += published;
    });
    return { ...tally.result, published: tally.published };
  }

  /** Makes `close` wait for a call. */
  #track<Result>(call: Promise<Result>): Promise<Result> {
    const wait = () => call;
    this.#underWay.add(wait);
    return call.finally(() => this.#underWay.delete(wait));
  }

  async *#events<Event>(name: "labels" | "clusters", options: unknown): AsyncGenerator<Event> {
    this.#checkOpen();
    const { signal: given, backfill, ...start } = checkOptions(readOptionsSchema, options, name);
    const signal = AbortSignal.any([this.#closing.signal, ...(given ? [given] : [])]);
    const topic = this.#topics[backfill ? (`${name}Backfill` as const) : name];
    const { batches, ended } = readEvents({ ...this.#client, signal }, topic, start);
    this.#underWay.add(ended);
    try {
      for await (const batch of batches) {
        for (const { event, next } of batch.events) {
          if (batch.signal.aborted) break;
          yield event as Event;
          batch.handled(next);
        }
      }
    } finally {
      this.#underWay.delete(ended);
    }
  }

  #checkOpen(): void {
    if (!this.#closing.signal.aborted) return;
    throw new PapersortError("usage", "This stream is closed; call connect() again.");
  }
}
