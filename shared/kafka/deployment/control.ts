import { checkVersion, FORMAT_VERSIONS } from "../../formats.js";
import { PartitionReader } from "../client/reader.js";
import type { KafkaRecord } from "../client/wire/batch-layout.js";
import type { Output } from "../client/writer.js";
import type { DeploymentLink } from "./options.js";
import { topicNames } from "./topics.js";

const FORMAT = FORMAT_VERSIONS.controlNote;

/**
 * One kind of note on the compacted `control` topic. Its key is `kind/name`, so that the latest
 * under each name stays, and its value is `{"format": 1, "note": …}`.
 */
export class NoteKind<Note> {
  readonly #kind: string;

  constructor(kind: string) {
    this.#kind = kind;
  }

  output(prefix: string, name: string | number, note: Note): Output {
    return {
      ...controlPlace(prefix),
      key: Buffer.from(`${this.#kind}/${name}`),
      value: Buffer.from(JSON.stringify({ format: FORMAT, note })),
    };
  }

  /** The notes of this kind among records of `control`, oldest first. */
  among(records: readonly KafkaRecord[]): Note[] {
    const start = `${this.#kind}/`;
    return records.flatMap(({ key, value }) => {
      if (!value || !key?.toString().startsWith(start)) return [];
      const { format, note }: { format: unknown; note: Note } = JSON.parse(value.toString());
      checkVersion(`The control record ${key}`, format, FORMAT);
      return [note];
    });
  }
}

export function controlPlace(prefix: string) {
  return { topic: topicNames(prefix).control, partition: 0 };
}

export function controlReader(link: DeploymentLink): PartitionReader {
  return new PartitionReader(link, controlPlace(link.options.prefix));
}
