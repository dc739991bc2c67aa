import type { TitleRecord } from "../../services/clusterer/stream/types.js";
import type { Chunk } from "../../services/ingest/input/chunks.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { type Batch, toBatch } from "../reading/batch.js";
import { type Input, mapChunks } from "../reading/input.js";

export type LabelledTitle = TitleRecord & { label?: string };

/** The input's titles and retractions, a batch for each chunk. */
export function readTitles(input: Input): AsyncGenerator<Batch<LabelledTitle>> {
  return mapChunks(input, {
    here: titleWork(input.read),
    script: "dist/pipeline/clusters/titles-thread.js",
    setup: () => input.read,
  });
}

export function titleWork(read: ReadOptions) {
  return (chunk: Chunk): Batch<LabelledTitle> =>
    toBatch(chunk, read, (record) => {
      if (record.type !== "paper") return record;
      const { id, title = "", labels } = record.paper;
      return { type: "paper", id, title, label: labels?.[0] };
    });
}
