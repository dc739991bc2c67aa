import { Collection } from "../../pipeline/collection/collection.js";
import { Engine } from "../../pipeline/engine/engine.js";
import type { StateOptions } from "../../pipeline/engine/options.js";
import type { Accepted } from "../../pipeline/reading/batch.js";
import type { StreamSettings } from "../../services/clusterer/settings.js";
import type { Effect } from "../../services/trainer/learning.js";
import { messageOf, PapersortError } from "../../shared/errors.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";
import { statusOf } from "../../shared/model/model.js";
import { Serial } from "../../shared/serial.js";
import type { BackendHost, OpenBackend } from "../backend.js";
import { GroupCommit } from "./group-commit.js";

/** The stream hears of a long write in parts, and no commit holds up other requests for long. */
const LARGEST_PART = 500;

export function embeddedBackend(
  options: StateOptions,
  topics?: Partial<StreamSettings>,
): OpenBackend {
  return async (host) => {
    const onError = (error: unknown) => host.log.warn({}, `The refit failed: ${messageOf(error)}`);
    const engine = await Engine.open(options, {
      labeller: host.labeller,
      topics: { clustering: "live", settings: topics },
      refitWhenQuiet: { onError },
      skipsExtraLabels: true,
    });
    await engine.refresh("exact").catch(onError);
    const turns = new Serial();
    const writes = new GroupCommit((records: Accepted[]) => process(engine, records, host), turns);
    const collection = new Collection(engine);
    return {
      mode: "embedded",
      local: { engine, collection },
      async write(records) {
        const { result, start } = await writes.join(records);
        const effects = result.slice(start, start + records.length);
        const refused = records[effects.indexOf("too-many-labels")];
        if (refused?.type === "paper") throw tooManyLabels(refused.paper.id);
      },
      topics: () => engine.topics.report(),
      status: async () => statusOf(engine.state.model),
      close: () => collection.close().then(() => turns.run(() => engine.close())),
    };
  };
}

/** Labels, then stores, and only then tells the stream. */
async function process(engine: Engine, records: Accepted[], host: BackendHost): Promise<Effect[]> {
  const all: Effect[] = [];
  while (all.length < records.length) {
    const part = records.slice(all.length, all.length + LARGEST_PART);
    const features = await mapInSlices(part, (record) => engine.labeller.features(record));
    const { answers, effects } = await engine.process(features, part).catch((error) => {
      // A store that has failed once refuses all later writes, and only reopening it helps.
      host.fail(error);
      throw error;
    });
    host.activity.addRecords(part);
    host.activity.addAnswers(answers);
    all.push(...effects);
  }
  return all;
}

function tooManyLabels(id: string): PapersortError {
  return new PapersortError(
    "limit",
    `Paper ${id} was not learned, as its label would be one more than the ${MAX_LABELS} that a model may have; send categories as labels.`,
    { id },
  );
}
