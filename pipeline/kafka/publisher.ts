import { Link } from "../../shared/kafka/client/link.js";
import { outlast } from "../../shared/kafka/client/outage.js";
import { MAX_RECORD_BYTES, sizeOf } from "../../shared/kafka/client/wire/batch-layout.js";
import { type Output, Writer } from "../../shared/kafka/client/writer.js";
import {
  openDeployment,
  readConfig,
  settingsOf,
} from "../../shared/kafka/deployment/deployment.js";
import { ensureTopics, type TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import type { DeploymentLink } from "../../shared/kafka/deployment/options.js";
import {
  openRegistry,
  publicOutput,
  type ToOutput,
} from "../../shared/kafka/deployment/public-records.js";
import { reportReplication } from "../../shared/kafka/deployment/replication.js";
import { topicNames } from "../../shared/kafka/deployment/topics.js";
import type { Retraction } from "../../shared/paper.js";
import { Serial } from "../../shared/serial.js";
import type { FeatureSettings, RequestedSettings } from "../../shared/settings.js";
import type { Accepted } from "../reading/batch.js";
import { briefly, type Client, FIRST_CONTACT_MS, OUTAGE_MS } from "./patience.js";

export const TOO_LARGE = "the paper is larger than the 1 MB that a Kafka record holds";

/** Writes papers and retractions to `papers`, keyed by id, in order and without duplicates. */
export class Publisher {
  /** The deployment's. While it has recorded none, the defaults, but with all of a paper's labels. */
  readonly settings: FeatureSettings;
  readonly #client: Client;
  readonly #link: DeploymentLink;
  readonly #toOutput: ToOutput;
  readonly #turns = new Serial();
  #writer: Writer | undefined;

  /** Creates missing topics. It records feature settings only if some are asked for. */
  static async open(
    client: Client,
    layout: TopicLayout = {},
    requested: RequestedSettings = {},
  ): Promise<Publisher> {
    const { kafka } = client;
    const registry = await openRegistry(kafka);
    const settings = await briefly(client, async (link) => {
      const asks = Object.values(requested).some((value) => value !== undefined);
      if (asks) await openDeployment(link, layout, requested);
      else await ensureTopics(link, layout);
      await reportReplication(link, layout.replication, client.log);
      const config = await readConfig(link);
      return settingsOf(config, config ? {} : { multiLabel: true }, kafka.prefix);
    });
    const topic = topicNames(kafka.prefix).papers;
    // With the client's log, since a registry may ask for a long wait.
    const toOutput = await outlast({ ...client, giveUpAfterMs: FIRST_CONTACT_MS }, () =>
      publicOutput(registry, { topic, schema: "paper" }),
    );
    return new Publisher(client, settings, toOutput);
  }

  private constructor(client: Client, settings: FeatureSettings, toOutput: ToOutput) {
    this.#client = client;
    this.#link = new Link(client.kafka);
    this.settings = settings;
    this.#toOutput = toOutput;
  }

  /** The Kafka record for a paper or retraction, or undefined if it is `TOO_LARGE`. */
  prepare(record: Accepted): Output | undefined {
    const retraction = (id: string): Retraction => ({ id, deleted: true });
    const output = this.#toOutput(record.type === "paper" ? record.paper : retraction(record.id));
    return sizeOf(output) <= MAX_RECORD_BYTES ? output : undefined;
  }

  /** Resolves once the brokers have every record. Calls are served in order. */
  send(outputs: readonly Output[], giveUpAfterMs = OUTAGE_MS): Promise<void> {
    const { log, signal } = this.#client;
    // A stop ends the retries, but what was read by then still gets its one attempt.
    const retry = <T>(attempt: () => Promise<T>) =>
      outlast({ log, signal, giveUpAfterMs }, attempt);
    return this.#turns.run(async () => {
      if (outputs.length === 0) return;
      const writer = this.#writer ?? (await retry(() => Writer.open(this.#link)));
      // A writer that has failed has lost count of what the brokers hold.
      this.#writer = undefined;
      await writer.send(outputs, retry);
      this.#writer = writer;
    });
  }

  /** Waits for the sends under way. */
  close(): Promise<void> {
    return this.#turns.run(() => this.#link.close());
  }
}
