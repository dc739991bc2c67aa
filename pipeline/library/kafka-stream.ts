import { z } from "zod";
import { readRecord } from "../../services/ingest/formats/record.js";
import { PapersortError } from "../../shared/errors.js";
import type { ClusterEvent, LabelEvent, RetractionEvent } from "../../shared/events.js";
import { inBatches } from "../../shared/in-batches.js";
import type { KafkaOptions } from "../../shared/kafka/client/options.js";
import type { Output } from "../../shared/kafka/client/writer.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import { type Topics, topicNames } from "../../shared/kafka/deployment/topics.js";
import { warningsTo } from "../../shared/log.js";
import { childController } from "../../shared/tasks.js";
import { readEvents } from "../kafka/events.js";
import { briefly, type Client } from "../kafka/patience.js";
import { Publisher, TOO_LARGE } from "../kafka/publisher.js";
import { kafkaStatus } from "../kafka/status.js";
import { withTaxonomy } from "../reading/features.js";
import { checkOptions, isIterable, MOST_REJECTS_LISTED } from "./options.js";
import type { PublishResult, ReadStreamOptions, Stream, StreamStatus } from "./stream.js";

const readOptionsSchema = z.strictObject({
  group: z.string().min(1).optional(),
  fromBeginning: z.boolean().optional(),
  backfill: z.boolean().optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

type Papers = Iterable<unknown> | AsyncIterable<unknown>;

export class KafkaStream implements Stream {
  readonly #client: Client;
  readonly #layout: TopicLayout;
  readonly #topics: Topics;
  readonly #closing = childController();
  readonly #underWay = new Set<() => Promise<unknown>>();
  #publisher: Promise<Publisher> | undefined;

  static async connect(kafka: KafkaOptions, layout: TopicLayout, warn?: (message: string) => void) {
    const client = { kafka, log: warningsTo(warn) };
    await briefly(client, (link) => link.partitionCount(topicNames(kafka.prefix).papers));
    return new KafkaStream(client, layout);
  }

  private constructor(client: Client, layout: TopicLayout) {
    this.#client = client;
    this.#layout = layout;
    this.#topics = topicNames(client.kafka.prefix);
  }

  async publish(papers: Papers): Promise<PublishResult> {
    this.#checkOpen();
    if (!isIterable(papers)) {
      throw new PapersortError("usage", "publish() takes papers in an iterable, such as [paper].");
    }
    const publishing = this.#publishAll(papers);
    const wait = () => publishing;
    this.#underWay.add(wait);
    return publishing.finally(() => this.#underWay.delete(wait));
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
    this.#publisher ??= Publisher.open(this.#client, this.#layout).catch((error) => {
      this.#publisher = undefined;
      throw error;
    });
    const publisher = await this.#publisher;
    const result: PublishResult = { read: 0, published: 0, skipped: {}, rejected: 0, rejects: [] };
    for await (const outputs of inBatches(prepared(papers, publisher, result))) {
      await publisher.send(outputs);
      result.published += outputs.length;
    }
    return result;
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

/** Encodes each paper as it arrives, since its owner may change or reuse the object afterwards. */
async function* prepared(papers: Papers, publisher: Publisher, result: PublishResult) {
  const read = withTaxonomy({}, publisher.settings);
  const reject = (index: number, reason: string) => {
    if (++result.rejected <= MOST_REJECTS_LISTED) result.rejects.push({ index, reason });
  };
  for await (const paper of papers) {
    const index = result.read++;
    const outcome = readRecord(paper, read);
    if (outcome.type === "skip") {
      result.skipped[outcome.reason] = (result.skipped[outcome.reason] ?? 0) + 1;
    } else if (outcome.type === "reject") {
      reject(index, outcome.reason);
    } else {
      const output: Output | undefined = publisher.prepare(outcome);
      if (output) yield output;
      else reject(index, TOO_LARGE);
    }
  }
}
