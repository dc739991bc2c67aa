import { randomUUID } from "node:crypto";
import { expect, onTestFailed, onTestFinished } from "vitest";
import { kafkaStatus, latestManifest } from "../../pipeline/kafka/status.js";
import { type Link, withLink } from "../../shared/kafka/client/link.js";
import { offsetOf, partitionsOf } from "../../shared/kafka/client/offsets.js";
import { outlast } from "../../shared/kafka/client/outage.js";
import { PartitionReader } from "../../shared/kafka/client/reader.js";
import { topicNames } from "../../shared/kafka/deployment/topics.js";
import { warningsTo } from "../../shared/log.js";
import { type CliOptions, start, succeed } from "./cli.js";
import { eventually, sharedBroker } from "./kafka.js";
import { jsonLines, scratchFolder } from "./scratch.js";
import { Service } from "./service.js";

/** Short, so that faults play out quickly. A busy machine may then drop a live member, which is safe. */
const QUICK = ["--snapshot-interval", "0.2", "--session-timeout", "3"];

interface Options {
  /** One or more, with commas. Default: the shared broker. */
  address?: string;
  /** Default 2. */
  partitions?: number;
}

/** A prefix of its own for one test. Its services are killed when the test ends. */
export async function newDeployment(options: Options = {}): Promise<TestDeployment> {
  const address = options.address ?? (await sharedBroker()).address;
  const deployment = new TestDeployment(address, options.partitions ?? 2);
  onTestFailed(() => {
    for (const { name, stderr } of deployment.services) console.error(name, stderr.slice(-4000));
  });
  onTestFinished(async () => {
    await Promise.all(deployment.services.map((service) => service.kill()));
  });
  return deployment;
}

export class TestDeployment {
  readonly prefix = `t${randomUUID().slice(0, 8)}`;
  readonly topics = topicNames(this.prefix);
  readonly services: Service[] = [];
  readonly kafka: { brokers: string[]; prefix: string };
  /** Point any command at this deployment. */
  readonly flags: string[];
  readonly layout: string[];

  constructor(address: string, partitions: number) {
    this.kafka = { brokers: address.split(","), prefix: this.prefix };
    this.flags = ["--brokers", address, "--prefix", this.prefix];
    this.layout = ["--partitions", String(partitions)];
  }

  start(name: string, options: { state?: string; flags?: string[]; env?: CliOptions["env"] } = {}) {
    const flags = [...this.flags, ...this.layout, ...QUICK, ...(options.flags ?? [])];
    const service = new Service(name, options.state ?? scratchFolder(), flags, options.env);
    this.services.push(service);
    return service;
  }

  /** Runs a command against this deployment. */
  run([name, ...args]: string[], options?: CliOptions) {
    const { child, done } = start([name, ...this.flags, ...args], options);
    onTestFinished(() => void child.kill("SIGKILL"));
    child.stdin.end(options?.input);
    return done;
  }

  async publish(records: unknown[], flags: string[] = []): Promise<void> {
    await succeed(["publish", ...this.flags, ...this.layout, ...flags], {
      input: jsonLines(records),
    });
  }

  /** Runs `job` on a link, again after an outage. */
  ask<T>(job: (link: Link) => Promise<T>, kafka = this.kafka): Promise<T> {
    return outlast({ log: warningsTo(), giveUpAfterMs: 120_000 }, () =>
      withLink(kafka, undefined, job),
    );
  }

  status() {
    return this.ask(kafkaStatus);
  }

  async manifest() {
    return (await this.ask(latestManifest)).manifest;
  }

  /** As `eventually`, but it fails at once if a service has died. */
  until<T>(what: string, look: () => T | Promise<T>, everyMs = 200) {
    const checked = () => {
      const dead = this.services.find(({ shouldRun, hasExited }) => shouldRun && hasExited);
      if (dead) throw new Error(`${dead.name} has exited:\n${dead.stderr}`);
      return look();
    };
    return eventually(what, checked, everyMs);
  }

  /** The status once the named services have no lag. */
  settled(services = ["ingest", "trainer", "classifier"]) {
    return this.until(`${services} to catch up`, async () => {
      const status = await this.status();
      return services.every((name) => status.lag[name] === 0) && status;
    });
  }

  /** All committed records of a topic, partition by partition, once its transactions have ended. */
  records(topic: string) {
    return this.ask(async (link) => {
      const all = [];
      for (const place of await partitionsOf(link, topic)) {
        const end = await offsetOf(link, place, "end");
        const records = await new PartitionReader(link, place).readUpTo(end);
        all.push(records.map((record) => ({ ...record, ...place })));
      }
      return all.flat();
    });
  }

  async events(topic = this.topics.labels) {
    return (await this.records(topic)).map(({ value }) => JSON.parse(String(value)));
  }

  /** The guarantees: the counts of one clean pass, and one event a record, in each paper's order. */
  async expectExactlyOnce(records: { id: string; deleted?: boolean }[]): Promise<void> {
    const [status, expected] = await Promise.all([this.settled(), embeddedStatus(records)]);
    expect(status).toMatchObject({ digest: expected.digest, papers: expected.papers });

    const byId = (a: string[], b: string[]) => (a[0] < b[0] ? -1 : Number(a[0] > b[0]));
    const got = (await this.events()).map(({ id, type }) => [id, type]).sort(byId);
    const wanted = records
      .map(({ id, deleted }) => [id, deleted ? "retraction" : "label"])
      .sort(byId);
    expect(got.length).toBe(wanted.length);
    expect(got).toEqual(wanted);
  }
}

/** What the embedded `learn` makes of the records. */
export async function embeddedStatus(records: unknown[], flags: string[] = []) {
  const state = ["--state", scratchFolder()];
  await succeed(["learn", ...state, ...flags, "--jobs", "1"], { input: jsonLines(records) });
  return JSON.parse(await succeed(["status", ...state, "--json"]));
}
