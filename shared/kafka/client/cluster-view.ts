import { type Address, addressName } from "./options.js";
import type { Metadata, PartitionMetadata, TopicMetadata } from "./wire/metadata.js";

/** UNKNOWN_TOPIC_OR_PARTITION, and LEADER_NOT_AVAILABLE while a topic is being created. */
const ABSENT = [3, 5];
/** Without an id, a recreated topic's low epochs could not be told from old news. */
const NO_ID = /^A*$/;

export interface Answer extends Metadata {
  from: Address;
}

/**
 * What several brokers' answers add up to. A broker that is cut off from the controller goes on
 * describing the cluster as it was, so no one answer is believed: the highest leader epoch wins.
 */
export class ClusterView {
  /** By node id, also those that are down now. */
  readonly addresses = new Map<number, Address>();
  /** The brokers that the controller counts as alive. */
  live: Address[] = [];
  /** Those that answered last time, and were not behind. */
  trusted: Address[] = [];
  controller: Address | undefined;
  /** A topic that is known not to exist has undefined. */
  readonly topics = new Map<string, TopicMetadata | undefined>();

  /** Takes in one round of answers, at least one. `asked` says how many there could have been. */
  update(answers: readonly Answer[], asked: number): void {
    const current = orAll(answers, (answer) => !this.#isBehind(answer, answers));
    const witnesses = orAll(current, ({ from }) => isListed(from, current));
    for (const { brokers } of [...answers, ...witnesses]) {
      for (const [id, address] of brokers) this.addresses.set(id, address);
    }
    this.live = [...this.addresses.values()].filter((address) => isListed(address, witnesses));
    this.trusted = witnesses.map(({ from }) => from);
    this.controller = this.addresses.get(witnesses[0]!.controller);

    // A lone broker may have been cut off since before a topic was created.
    const canDeny = 2 * answers.length > Math.min(asked, this.live.length);
    for (const name of answers[0]!.topics.keys()) {
      const found = versionsOf(name, witnesses)[0];
      if (found) this.topics.set(name, this.#newest(name, found, answers));
      else if (canDeny || !this.topics.has(name)) this.topics.set(name, undefined);
    }
  }

  #isBehind({ topics }: Answer, answers: readonly Answer[]): boolean {
    return [...topics].some(([name, topic]) => {
      const newest = this.#newest(name, topic, answers).partitions;
      return topic.partitions.some(({ epoch }, partition) => epoch < newest[partition]!.epoch);
    });
  }

  #newest(name: string, topic: TopicMetadata, answers: readonly Answer[]): TopicMetadata {
    const known = this.topics.get(name);
    const versions = versionsOf(name, answers);
    if (known && !NO_ID.test(known.id)) versions.push(known);
    const partitions: PartitionMetadata[] = [...topic.partitions];
    for (const version of versions.filter(({ id }) => id === topic.id)) {
      for (const [index, partition] of version.partitions.entries()) {
        if (partition.epoch > (partitions[index]?.epoch ?? -2)) partitions[index] = partition;
      }
    }
    return { ...topic, partitions };
  }
}

function versionsOf(name: string, answers: readonly Answer[]): TopicMetadata[] {
  return answers
    .flatMap(({ topics }) => topics.get(name) ?? [])
    .filter(({ errorCode }) => !ABSENT.includes(errorCode));
}

/** False if most of the other brokers leave it out. A broker always lists itself. */
function isListed(address: Address, answers: readonly Answer[]): boolean {
  const name = addressName(address);
  const others = answers.filter(({ from }) => addressName(from) !== name);
  const listing = others.filter(({ brokers }) =>
    [...brokers.values()].some((broker) => addressName(broker) === name),
  );
  return 2 * listing.length >= others.length;
}

function orAll<Item>(items: readonly Item[], test: (item: Item) => boolean): readonly Item[] {
  const passed = items.filter(test);
  return passed.length > 0 ? passed : items;
}
