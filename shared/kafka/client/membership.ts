import type { GroupMember } from "kafkajs";
import type { Log } from "../../log.js";
import { Condition } from "../../tasks.js";
import { assignPartitions } from "./assign.js";
import { type Call, REQUEST_TIMEOUT_MS } from "./connection.js";
import { type Generation, MemberAssignment, MemberMetadata } from "./kafkajs.js";
import { type Link, withLink } from "./link.js";
import type { ClientOptions } from "./options.js";
import { isKafkaError, outlast, pause } from "./outage.js";

const PROTOCOL = "papersort-sticky-1";
const LEAVE_TIMEOUT_MS = 2000;
const LEAST_HEARTBEAT_TIMEOUT_MS = 10_000;

export interface GroupOptions {
  kafka: ClientOptions;
  log: Log;
  group: string;
  /** A member that owns partition n owns it in each of these. */
  topics: string[];
  /** How many partitions to share out; by default those of the first topic. With 1, the rest stand by. */
  partitions?: number;
  sessionTimeoutMs: number;
}

/** One member of a consumer group. It only says who should work on what: fencing keeps work safe. */
export class Membership {
  /** Rings when `owned` changes or is confirmed. */
  readonly changed = new Condition();
  /** Undefined until the member has joined, and again once the group has dropped it. */
  owned: readonly number[] | undefined;
  generation: Generation;
  readonly #options: GroupOptions;
  #held: readonly number[] = [];
  #confirmedAt = 0;
  #partitions = 0;

  constructor(options: GroupOptions) {
    this.#options = options;
    this.generation = { groupId: options.group, memberId: "", generationId: -1 };
  }

  /** Keeps the membership until `signal` aborts, through outages, and then leaves the group. */
  async run(signal: AbortSignal): Promise<void> {
    const { kafka, log } = this.#options;
    try {
      await outlast({ log, signal }, () =>
        withLink(kafka, signal, (link) => this.#stay(link, signal)),
      );
    } finally {
      await this.#leave();
    }
  }

  /** Waits for recent word from the group, so that a process waking from a freeze fences no one. */
  async confirmed(signal: AbortSignal): Promise<void> {
    const isRecent = () => Date.now() - this.#confirmedAt < this.#options.sessionTimeoutMs / 2;
    await this.changed.until(isRecent, signal);
  }

  async #stay(link: Link, signal: AbortSignal): Promise<void> {
    const beatMs = Math.min(1000, this.#options.sessionTimeoutMs / 4);
    let mustJoin = true;
    for (let beat = 1; ; beat++) {
      try {
        const askedAt = Date.now();
        if (mustJoin) await this.#join(link);
        else await this.#heartbeat(link);
        this.#confirmedAt = askedAt;
        this.changed.notifyAll();
        await pause(beatMs, signal);
        // Partitions can be added to a topic at any time, and only a rebalance shares them out.
        mustJoin = beat % 15 === 0 && (await this.#countPartitions(link)) !== this.#partitions;
      } catch (error) {
        if (isKafkaError(error, "UNKNOWN_MEMBER_ID")) this.#dropped();
        else if (!isKafkaError(error, "REBALANCE_IN_PROGRESS", "ILLEGAL_GENERATION")) throw error;
        mustJoin = true;
      }
    }
  }

  async #join(link: Link): Promise<void> {
    const { group, topics, sessionTimeoutMs } = this.#options;
    const userData = Buffer.from(JSON.stringify(this.#held));
    const metadata = MemberMetadata.encode({ version: 0, topics, userData });
    const { generationId, memberId, members } = await this.#ask(link, (broker) =>
      broker.joinGroup({
        groupId: group,
        memberId: this.generation.memberId,
        sessionTimeout: sessionTimeoutMs,
        rebalanceTimeout: sessionTimeoutMs,
        groupProtocols: [{ name: PROTOCOL, metadata }],
      }),
    );
    this.generation = { groupId: group, memberId, generationId };
    this.#partitions = await this.#countPartitions(link);
    // Only the leader is told the members.
    const groupAssignment = this.#assign(members);
    const { memberAssignment } = await this.#ask(link, (broker) =>
      broker.syncGroup({ ...this.generation, groupAssignment }),
    );
    this.#held = MemberAssignment.decode(memberAssignment)?.assignment[topics[0]!] ?? [];
    this.owned = this.#held;
  }

  #assign(members: GroupMember[]) {
    const held = members.map(({ memberMetadata }): number[] =>
      JSON.parse(String(MemberMetadata.decode(memberMetadata)?.userData)),
    );
    return assignPartitions(this.#partitions, held).map((partitions, i) => ({
      memberId: members[i]!.memberId,
      memberAssignment: MemberAssignment.encode({
        version: 0,
        assignment: Object.fromEntries(this.#options.topics.map((topic) => [topic, partitions])),
        userData: Buffer.alloc(0),
      }),
    }));
  }

  async #countPartitions(link: Link): Promise<number> {
    const { partitions, topics } = this.#options;
    return partitions ?? (await link.partitionCount(topics[0]!)) ?? this.#partitions;
  }

  #heartbeat(link: Link): Promise<void> {
    const { groupId, memberId, generationId: groupGenerationId } = this.generation;
    const beat: Call<void> = (broker) => broker.heartbeat({ groupId, memberId, groupGenerationId });
    // A later answer would be of no use, and another connection may get through.
    const timeoutMs = Math.max(this.#options.sessionTimeoutMs, LEAST_HEARTBEAT_TIMEOUT_MS);
    return link.askCoordinator("group", groupId, beat, timeoutMs);
  }

  #dropped(): void {
    this.#options.log.warn({}, "The group dropped this member for being silent; joining again.");
    this.generation = { ...this.generation, memberId: "" };
    this.owned = undefined;
    this.#held = [];
    this.changed.notifyAll();
  }

  async #leave(): Promise<void> {
    if (this.generation.memberId === "") return;
    // If this fails, the group notices after the session timeout.
    await withLink(this.#options.kafka, AbortSignal.timeout(LEAVE_TIMEOUT_MS), (link) =>
      this.#ask(link, (broker) => broker.leaveGroup(this.generation)),
    ).catch(() => undefined);
  }

  #ask<T>(link: Link, call: Call<T>): Promise<T> {
    const { group, sessionTimeoutMs } = this.#options;
    // Joining waits for the other members, for up to a session timeout.
    return link.askCoordinator("group", group, call, sessionTimeoutMs + REQUEST_TIMEOUT_MS);
  }
}
