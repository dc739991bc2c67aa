import { fetchClusterReport } from "../../pipeline/clusters/kafka.js";
import { briefly, type Client } from "../../pipeline/kafka/patience.js";
import { Publisher, TOO_LARGE } from "../../pipeline/kafka/publisher.js";
import { kafkaStatus, latestManifest } from "../../pipeline/kafka/status.js";
import type { Accepted } from "../../pipeline/reading/batch.js";
import type { ClusterReport } from "../../services/clusterer/stream/report.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { withLink } from "../../shared/kafka/client/link.js";
import { Outage, outlast, pause } from "../../shared/kafka/client/outage.js";
import type { Output } from "../../shared/kafka/client/writer.js";
import {
  checkSameTopics,
  type Deployment,
  openDeployment,
} from "../../shared/kafka/deployment/deployment.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import { ModelFollower } from "../../shared/kafka/deployment/model/follower.js";
import { damageCounter, watchModel } from "../../shared/kafka/deployment/model/model-metrics.js";
import type { DeploymentLink, KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { statusOf } from "../../shared/model/model.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { childController, type Task, together } from "../../shared/tasks.js";
import type { Backend, BackendHost, BackendStatus, OpenBackend } from "../backend.js";
import { HttpError } from "../http/errors.js";
import { GroupCommit } from "./group-commit.js";
import { activityTails } from "./kafka-tails.js";

export interface KafkaBackendOptions {
  kafka: KafkaOptions;
  layout?: TopicLayout;
  requested?: RequestedSettings;
}

/** A client is waiting, and can try again by itself. */
const WRITE_TIMEOUT_MS = 8000;
const READ_TIMEOUT_MS = 8000;
const TOPICS_KEPT_MS = 2000;
const TOPIC_CHECK_MS = 10_000;

/** Opens once it holds the deployment's latest model, so that no starter answers in its place. */
export function kafkaBackend(options: KafkaBackendOptions): OpenBackend {
  const { kafka, layout = {}, requested = {} } = options;
  return async (host) => {
    const client = { kafka, log: host.log };
    const deployment = await briefly(client, (link) => openDeployment(link, layout, requested));
    const { manifest, empty } = await briefly(client, latestManifest);
    const follower = followerOf(deployment, host);
    host.labeller.follow(() => follower.current?.model ?? empty);

    const tasks = await activityTails(client, deployment, host.activity);
    tasks.push((signal) => follower.run(signal), topicWatch(client, deployment));
    const backend = new KafkaBackend(client, await Publisher.open(client), follower, tasks, host);
    const isLoaded = () => manifest === undefined || follower.current !== undefined;
    await follower.changed.until(isLoaded, host.closing).catch(() => undefined);
    return backend;
  };
}

function followerOf(deployment: Deployment, { log, metrics }: BackendHost): ModelFollower {
  const onDamage = damageCounter(metrics, "gateway");
  const follower = new ModelFollower({ deployment, log, onDamage });
  watchModel(metrics, "gateway", () => follower.current?.manifest);
  return follower;
}

/** The follower passes over the models of recreated topics, and would serve its last for ever. */
function topicWatch({ kafka, log }: Client, deployment: Deployment): Task {
  return (signal) =>
    outlast({ log, signal }, () =>
      withLink(kafka, signal, async (link) => {
        for (; !signal.aborted; await pause(TOPIC_CHECK_MS, signal)) {
          await checkSameTopics(link, deployment);
        }
      }),
    );
}

class KafkaBackend implements Backend {
  readonly mode = "kafka";
  readonly #client: Client;
  readonly #publisher: Publisher;
  readonly #follower: ModelFollower;
  readonly #host: BackendHost;
  readonly #stop = childController();
  readonly #running: Promise<void>;
  readonly #writes = new GroupCommit((outputs: Output[]) =>
    this.#publisher.send(outputs, WRITE_TIMEOUT_MS),
  );
  readonly #statuses = new GroupCommit(() =>
    this.#ask((link) => kafkaStatus(link, () => this.#follower.current)),
  );
  #report: { answer?: Promise<ClusterReport | undefined>; staleAt: number } = { staleAt: 0 };

  constructor(
    client: Client,
    publisher: Publisher,
    follower: ModelFollower,
    tasks: Task[],
    host: BackendHost,
  ) {
    this.#client = client;
    this.#publisher = publisher;
    this.#follower = follower;
    this.#host = host;
    this.#running = together(this.#stop.signal, tasks).catch(host.fail);
  }

  async write(records: readonly Accepted[]): Promise<void> {
    const outputs = await mapInSlices(records, (record) => this.#publisher.prepare(record));
    if (!outputs.every((output) => output !== undefined)) {
      const place = { field: "body", index: outputs.indexOf(undefined) };
      throw new HttpError("limit", `Nothing was stored: ${TOO_LARGE}; shorten it.`, place);
    }
    await this.#writes.join(outputs);
    // The tail brings them too, but whoever has just corrected a paper must not be offered it again.
    this.#host.activity.addRecords(records);
  }

  async topics(): Promise<ClusterReport | undefined> {
    if (performance.now() > this.#report.staleAt) {
      const answer = this.#ask(fetchClusterReport).then((found) => found?.report);
      this.#report = { answer, staleAt: performance.now() + TOPICS_KEPT_MS };
    }
    return this.#report.answer;
  }

  /** Without brokers, it is that of the model held here, and has no `lag`. */
  async status(): Promise<BackendStatus> {
    try {
      const { clusters, emerging, ...status } = (await this.#statuses.join()).result;
      return status;
    } catch (error) {
      if (!(error instanceof Outage)) throw error;
      return statusOf(this.#host.labeller.learned);
    }
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await Promise.all([this.#running, this.#publisher.close()]);
  }

  async #ask<Answer>(job: (link: DeploymentLink) => Promise<Answer>): Promise<Answer> {
    const signal = AbortSignal.timeout(READ_TIMEOUT_MS);
    return withLink(this.#client.kafka, signal, job).catch((error) => {
      throw signal.aborted ? new Outage("The brokers do not answer; try again.") : error;
    });
  }
}
