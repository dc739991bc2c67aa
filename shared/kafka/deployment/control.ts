import { checkVersion, FORMAT_VERSIONS } from "../../formats.js";
import { PartitionReader } from "../client/reader.js";
import type { KafkaRecord } from "../client/wire/batch-layout.js";
import type { Output } from "../client/writer.js";
import type { DeploymentLink } from "./options.js";
import { topicNames } from "./topics.js";

interface NoteOptions {
  /** The kind's newest format version, which is the one written. */
  format?: number;
  /** The one name that is read, where others under the kind are notes of another shape. */
  only?: string;
}

/**
 * One kind of note on the compacted `control` topic. Its key is `kind/name`, so that the latest
 * under each name stays, and its value is `{"format": 1, "note": …}`.
 */
export class NoteKind<Note> {
  readonly #kind: string;
  readonly #format: number;
  readonly #keyStart: string;

  constructor(kind: string, { format = FORMAT_VERSIONS.controlNote, only = "" }: NoteOptions = {}) {
    this.#kind = kind;
    this.#format = format;
    this.#keyStart = `${kind}/${only}`;
  }

  output(prefix: string, name: string | number, note: Note): Output {
    return {
      ...controlPlace(prefix),
      key: Buffer.from(`${this.#kind}/${name}`),
      value: Buffer.from(JSON.stringify({ format: this.#format, note })),
    };
  }

  /** The notes of this kind among records of `control`, oldest first. */
  among(records: readonly KafkaRecord[]): Note[] {
    return records.flatMap(({ key, value }) => {
      if (!value || !key?.toString().startsWith(this.#keyStart)) return [];
      const { format, note }: { format: unknown; note: Note } = JSON.parse(value.toString());
      checkVersion(`The control record ${key}`, format, this.#format);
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
