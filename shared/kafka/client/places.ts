export interface TopicPartition {
  topic: string;
  partition: number;
}

/** A place in a partition's log. */
export interface Cursor {
  /** The next offset to read. */
  offset: number;
  /** The leader epoch of the record before it. With it, a reader notices a log that was cut back. */
  epoch?: number;
  /** With it, a reader notices a topic that was deleted and created again. */
  topicId?: string;
}

export type Position = TopicPartition & Cursor;

export function describePlace({ topic, partition }: TopicPartition): string {
  return `${topic} partition ${partition}`;
}
