import type { StreamEvent } from "../../pipeline/kafka/decode-event.js";
import type { OutputFlags } from "../flags.js";
import { type Column, createWriter, type Writer } from "./writer.js";

/** The fields that a table or CSV shows of each stream, with their widths. JSON shows them all. */
const FIELDS = {
  labels: { type: 10, id: 20, label: 22, confidence: 10, given: 22, model: 13, reason: 17 },
  clusters: { type: 10, id: 20, topic: 6, group: 28, words: 40 },
  rejects: { partition: 9, offset: 10, key: 20, reason: 60, record: 40 },
};

/** Prints the events of a stream such as `labels` or `labels.backfill`. */
export function streamWriter(flags: OutputFlags, stream: string): Promise<Writer<StreamEvent>> {
  const [, fields] = Object.entries(FIELDS).find(([name]) => stream.startsWith(name))!;
  const columns = Object.entries(fields).map(
    ([heading, width]): Column<StreamEvent> => ({
      heading,
      width,
      value: (event) => cell(Reflect.get(event, heading)),
    }),
  );
  return createWriter(flags, { json: (event) => event, csv: columns, table: columns });
}

function cell(value: unknown): string | number | undefined {
  if (Array.isArray(value)) return value.join(" ");
  return typeof value === "string" || typeof value === "number" ? value : undefined;
}
