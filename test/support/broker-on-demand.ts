import { once } from "node:events";
import { createServer } from "node:http";
import { LocalBroker } from "../../infra/local-broker.js";

/** So that a test sees compaction within seconds. */
export const TEST_BROKER = { quick: true, properties: { "log.cleaner.backoff.ms": 500 } };

/** Vitest's global setup: one broker for the whole run, started when a test first asks for it. */
export default async function setup({ provide }) {
  let starting: Promise<LocalBroker> | undefined;
  const server = createServer(async (_request, response) => {
    starting ??= LocalBroker.start(TEST_BROKER);
    const answer = await starting.then(
      ({ address, dataFolder }) => ({ address, dataFolder }),
      (error) => ({ error: error.message }),
    );
    response.end(JSON.stringify(answer));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  provide("brokerOnDemand", `http://127.0.0.1:${server.address().port}`);

  return async () => {
    server.close().closeAllConnections();
    await starting?.then((broker) => broker.close()).catch(() => undefined);
  };
}
