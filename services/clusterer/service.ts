import { messageOf } from "../../shared/errors.js";
import { Outage } from "../../shared/kafka/client/outage.js";
import {
  discardStore,
  hasCode,
  openCacheFolder,
} from "../../shared/kafka/deployment/cache-folder.js";
import { openRegistry, outlastRegistry } from "../../shared/kafka/deployment/public-records.js";
import type { Registry } from "../../shared/kafka/deployment/registry/registry.js";
import type { ServiceContext } from "../../shared/kafka/deployment/service-context.js";
import { runSessions } from "../../shared/kafka/deployment/sessions.js";
import { ActiveClusterer, type ActiveOptions } from "./kafka/active-clusterer.js";
import { Outbox } from "./kafka/outbox.js";
import { takeOver } from "./kafka/take-over.js";

export interface ClustererServiceOptions extends ActiveOptions {
  decodeEvent(
    value: Buffer,
    topic: string,
    registry?: Registry,
  ): Promise<{ type: string } | undefined>;
}

/** Both lanes of `features` to both lanes of `clusters`. One process works, and others stand by. */
export async function runClusterer(
  context: ServiceContext,
  options: ClustererServiceOptions,
  signal: AbortSignal,
): Promise<void> {
  const registry = await openRegistry(context.kafka);
  const share = { topics: [context.topics.features], partitions: 1 };
  await runSessions(context, share, signal, async (session) => {
    const decode = (value: Buffer, topic: string) =>
      outlastRegistry(session, () => options.decodeEvent(value, topic, registry), "its restore");
    const outbox = await Outbox.open(session, registry);
    await openCacheFolder(session, async (folder) => {
      try {
        const state = await takeOver(session, folder, decode);
        await new ActiveClusterer(session, state, outbox, options).run();
      } catch (error) {
        // Damage in the folder is mended by a restore. Damage in a topic is not.
        if (!hasCode(error, "damaged") || !messageOf(error).includes(folder)) throw error;
        await discardStore(session, folder, "it is damaged");
        throw new Outage("The clusterer's store was damaged.");
      }
    });
  });
}
