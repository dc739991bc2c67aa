import { PapersortError } from "../../errors.js";
import { isAbort } from "../../tasks.js";
import { unreachable } from "./broker-errors.js";
import { type Answer, ClusterView } from "./cluster-view.js";
import { BrokerConnection } from "./connection.js";
import { type Address, addressName, type ClientOptions, parseAddress } from "./options.js";
import { Outage, pause } from "./outage.js";
import { fetchMetadata } from "./wire/metadata.js";

/** Enough to outvote one broker that is cut off. */
const BROKERS_ASKED = 3;
/** How long a survey waits for more answers once it has one. */
const STRAGGLER_MS = 300;
const METADATA_TIMEOUT_MS = 15_000;
const SURVEY_GAP_MS = 25;
/** Requests that have waited this long are checked against a new survey, this often. */
const WATCH_MS = 2000;

interface Peer {
  address: Address;
  connection?: BrokerConnection;
  /** Set while a question is unanswered. */
  askedAt?: number;
  hasFailed?: boolean;
}

const clusters = new WeakMap<ClientOptions, Cluster>();

/**
 * Keeps one view of a cluster for all links with the same options. It asks several brokers at
 * once, so that a frozen one delays nothing and one that is behind misleads no one.
 */
export class Cluster {
  readonly view = new ClusterView();
  readonly #options: ClientOptions;
  readonly #peers = new Map<string, Peer>();
  readonly #topics = new Set<string>();
  readonly #watchers = new Map<() => void, number>();
  #users = 0;
  #watch: NodeJS.Timeout | undefined;
  /** When the last survey that got an answer began. */
  #surveyedAt = Number.NEGATIVE_INFINITY;
  #doubtedAt = Number.NEGATIVE_INFINITY;
  #lastSurvey: Promise<unknown> = Promise.resolve();
  #lastBeganAt = Number.NEGATIVE_INFINITY;
  #nextSurvey: Promise<void> | undefined;
  #isLost = true;

  static of(options: ClientOptions): Cluster {
    if (!clusters.has(options)) clusters.set(options, new Cluster(options));
    return clusters.get(options)!;
  }

  private constructor(options: ClientOptions) {
    this.#options = options;
  }

  /** Keeps connections open until `signal` aborts, and those of all other users have. */
  use(signal: AbortSignal): void {
    if (signal.aborted) return;
    if (this.#users++ === 0) this.#watch = setInterval(() => this.#lookIn(), WATCH_MS).unref();
    signal.addEventListener("abort", () => {
      if (--this.#users > 0) return;
      clearInterval(this.#watch);
      for (const peer of this.#peers.values()) peer.connection?.close(signal.reason);
      this.#peers.clear();
    });
  }

  /** Whether the view is younger than `maxAgeMs`, covers `topic`, and has led to no failure. */
  isFresh(maxAgeMs: number, topic?: string): boolean {
    const since = Math.max(performance.now() - maxAgeMs, this.#doubtedAt);
    return this.#surveyedAt > since && (topic === undefined || !!this.view.topics.get(topic));
  }

  /** Says that the view has led to a failure. */
  doubt(): void {
    this.#doubtedAt = performance.now();
  }

  /** Updates the view by a survey that begins after this call. Callers share it. */
  refresh(topic?: string): Promise<void> {
    if (topic !== undefined) this.#topics.add(topic);
    this.#nextSurvey ??= this.#lastSurvey.then(async () => {
      await pause(this.#lastBeganAt + SURVEY_GAP_MS - performance.now());
      this.#nextSurvey = undefined;
      const survey = this.#survey();
      this.#lastSurvey = survey.catch(() => undefined);
      await survey;
    });
    return this.#nextSurvey;
  }

  /** Calls `check` with a fresh view, now and then, until the function that it gives is called. */
  watch(check: () => void): () => void {
    this.#watchers.set(check, performance.now());
    return () => this.#watchers.delete(check);
  }

  /** Whether a broker leaves even a simple question unanswered. */
  isSilent(address: Address): boolean {
    const peer = this.#peers.get(addressName(address));
    const waitedMs = peer?.askedAt === undefined ? 0 : performance.now() - peer.askedAt;
    return peer?.hasFailed === true || waitedMs > WATCH_MS;
  }

  async #lookIn(): Promise<void> {
    const longAgo = performance.now() - WATCH_MS / 2;
    const waiting = () => [...this.#watchers].filter(([, since]) => since < longAgo);
    if (waiting().length === 0) return;
    // If no broker answers, the requests' own timeouts decide.
    await this.refresh().catch(() => undefined);
    for (const [check] of waiting()) check();
  }

  async #survey(): Promise<void> {
    const beganAt = performance.now();
    this.#lastBeganAt = beganAt;
    const topics = [...this.#topics];
    const wasLost = this.#isLost;
    this.#isLost = true;
    const peers = this.#choosePeers(wasLost);
    this.view.update(await this.#askAll(peers, topics), BROKERS_ASKED);
    this.#isLost = false;
    // The listed brokers may be only one of many, and the very one that is behind.
    const isPartial = peers.length < Math.min(BROKERS_ASKED, this.view.addresses.size);
    if (wasLost && isPartial) return this.#survey();
    this.#surveyedAt = beganAt;
  }

  /** The listed brokers serve to find the others, and again when none of those answers. */
  #choosePeers(isLost: boolean): Peer[] {
    const known = [...this.view.addresses.values()];
    const addresses = isLost ? [...this.#options.brokers.map(seedAddress), ...known] : known;
    const peers = new Set(addresses.map((address) => this.#peerAt(address)));
    const trouble = (peer: Peer) => Number(peer.hasFailed || peer.askedAt !== undefined);
    if (isLost) return [...peers];
    return [...peers].sort((a, b) => trouble(a) - trouble(b)).slice(0, BROKERS_ASKED);
  }

  #peerAt(address: Address): Peer {
    const peer = this.#peers.get(addressName(address)) ?? { address };
    this.#peers.set(addressName(address), peer);
    return peer;
  }

  async #askAll(peers: Peer[], topics: string[]): Promise<Answer[]> {
    const answers: Answer[] = [];
    const failures: unknown[] = [];
    let timer: NodeJS.Timeout | undefined;
    await new Promise((enough) => {
      const ask = async (peer: Peer) => {
        try {
          answers.push(await this.#ask(peer, topics));
          timer ??= setTimeout(enough, STRAGGLER_MS);
        } catch (error) {
          failures.push(error);
        }
      };
      Promise.all(peers.filter(({ askedAt }) => askedAt === undefined).map(ask)).then(enough);
    });
    clearTimeout(timer);
    if (answers.length > 0) return [...answers];
    const silent = unreachable(addressName(peers[0]!.address), "no answer");
    const lasting = failures.find((error) => !(error instanceof Outage) && !isAbort(error));
    throw lasting ?? failures.find((error) => error instanceof Outage) ?? silent;
  }

  async #ask(peer: Peer, topics: string[]): Promise<Answer> {
    if (this.#users === 0) throw unreachable(addressName(peer.address), "the link is closed");
    if (!peer.connection?.usable) {
      peer.connection = new BrokerConnection(peer.address, this.#options);
    }
    peer.askedAt = performance.now();
    try {
      const metadata = await peer.connection.call(
        (broker) => fetchMetadata(broker, topics),
        METADATA_TIMEOUT_MS,
      );
      // Under ZooKeeper, a broker that has just started knows nothing, and would deny every topic.
      if (metadata.brokers.size === 0) {
        throw new Outage(`Kafka at ${addressName(peer.address)} knows of no live broker yet.`);
      }
      peer.hasFailed = false;
      return { ...metadata, from: peer.address };
    } catch (error) {
      peer.hasFailed = true;
      throw error;
    } finally {
      peer.askedAt = undefined;
    }
  }
}

function seedAddress(text: string): Address {
  const address = parseAddress(text);
  if (address) return address;
  throw new PapersortError("usage", `"${text}" is not a broker's address; give it as host:port.`);
}
