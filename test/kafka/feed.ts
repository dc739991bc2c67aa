import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { connect, type Stream } from "../../pipeline/index.js";
import { offsetOf, partitionsOf } from "../../shared/kafka/client/offsets.js";
import { MANIFESTS } from "../../shared/kafka/deployment/model/manifest.js";
import type { TestDeployment } from "../support/deployment.js";
import type { Service } from "../support/service.js";
import { configure, createTopics } from "./other-clients.js";
import { workload } from "./workload.js";

const SLICE = 25;
const SLICE_EVERY_MS = 100;

/** Publishes a workload, as much at a time as a scenario asks for, and remembers what it sent. */
export class Feed {
  readonly sent = [];
  readonly #deployment: TestDeployment;
  readonly #stream: Stream;
  readonly #records: object[];

  static async open(deployment: TestDeployment, papers: number, seed: number): Promise<Feed> {
    await createTopics(deployment);
    // Every manifest is kept, so that `expectGuarantees` can go through them.
    await configure(deployment, "control", { "min.compaction.lag.ms": 3_600_000 });
    const stream = await connect(deployment.kafka);
    onTestFinished(() => stream.close());
    return new Feed(deployment, stream, workload(papers, seed));
  }

  constructor(deployment: TestDeployment, stream: Stream, records: object[]) {
    this.#deployment = deployment;
    this.#stream = stream;
    this.#records = records;
  }

  /** Past the workload's end it starts over, which repeats, corrects and retracts all the more. */
  async send(count: number): Promise<void> {
    const at = (i: number) => this.#records[(this.sent.length + i) % this.#records.length];
    const records = Array.from({ length: count }, (_, i) => at(i));
    this.sent.push(...records);
    expect((await this.#stream.publish(records)).published).toBe(count);
  }

  /** Keeps papers flowing for as long as `job` takes. */
  async during<T>(job: () => Promise<T>): Promise<T> {
    let isDone = false;
    const flow = async () => {
      while (!isDone) await Promise.all([this.send(SLICE), sleep(SLICE_EVERY_MS)]);
    };
    const work = job().finally(() => {
      isDone = true;
    });
    return (await Promise.all([work, flow()]))[0];
  }

  /** Waits until all three services have got through papers sent after this call. */
  async flowsThrough(): Promise<void> {
    await this.send(SLICE);
    await this.#deployment.settled();
  }

  /** Exactly once; the model never went back; and every event names a published version. */
  async expectGuarantees(): Promise<void> {
    const deployment = this.#deployment;
    await deployment.expectExactlyOnce(this.sent);
    const manifests = MANIFESTS.among(await deployment.records(deployment.topics.control));
    for (const { partition } of manifests[0].cuts) {
      const covered = manifests.map(({ cuts }) => cuts[partition].positions.live);
      expect(covered).toEqual(covered.toSorted((a, b) => a - b));
    }
    const published = new Set(manifests.map(({ status }) => status.model));
    const labels = (await deployment.events()).filter(({ type }) => type === "label");
    expect(labels.filter(({ model }) => !published.has(model) || model === "none")).toEqual([]);
  }
}

/** Stops a process, with SIGSTOP, at a moment when it has a transaction open on `topic`. */
export async function freezeMidTransaction(
  deployment: TestDeployment,
  service: Service,
  topic: string,
) {
  await deployment.ask(async (link) => {
    const places = await partitionsOf(link, topic);
    const openAt = async () => {
      for (const place of places) {
        const end = await offsetOf(link, place, "end");
        const stable = await offsetOf(link, place, "stableEnd");
        if (stable < end) return `${place.partition}:${stable}`;
      }
      return undefined;
    };
    const caught = async () => {
      if (!(await openAt())) return false;
      service.signal("SIGSTOP");
      const seen = await openAt();
      // A commit that was already on its way gets the time to land.
      await sleep(50);
      if (seen && seen === (await openAt())) return true;
      service.signal("SIGCONT");
      return false;
    };
    await deployment.until(`an open transaction on ${topic}`, caught, 1);
  });
}
