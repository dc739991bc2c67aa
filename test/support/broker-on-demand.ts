import { LocalBroker } from "../../infra/local-broker.js";
import { onDemand } from "./on-demand.js";

/** So that a test sees compaction within seconds. */
export const TEST_BROKER = { quick: true, properties: { "log.cleaner.backoff.ms": 500 } };

export default onDemand("brokerOnDemand", () => LocalBroker.start(TEST_BROKER));
