import type { TitleRecord } from "../../services/clusterer/stream/types.js";
import type { Batch } from "../reading/batch.js";
import type { Input } from "../reading/input.js";
import { type Conversion, readAs } from "../reading/reader.js";

export type LabelledTitle = TitleRecord & { label?: string };

export const TITLES: Conversion<undefined, LabelledTitle> = {
  script: "dist/pipeline/clusters/titles-thread.js",
  prepare: () => (record) => {
    if (record.type !== "paper") return record;
    const { id, title = "", labels } = record.paper;
    return { type: "paper", id, title, label: labels?.[0] };
  },
};

/** The input's titles and retractions, a batch for each chunk. */
export function readTitles(input: Input): AsyncGenerator<Batch<LabelledTitle>> {
  return readAs(input, TITLES, undefined);
}
