import { once } from "node:events";
import { createServer } from "node:http";

/**
 * A global setup for Vitest: one server for the whole run, started when a test first asks for it.
 * `name` provides a URL, which answers with the server's public fields or an `error`.
 */
export function onDemand(name: string, start: () => Promise<{ close(): Promise<void> }>) {
  return async ({ provide }) => {
    let starting: ReturnType<typeof start> | undefined;
    const server = createServer(async (_request, response) => {
      starting ??= start();
      response.end(JSON.stringify(await starting.catch((error) => ({ error: error.message }))));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    provide(name, `http://127.0.0.1:${server.address().port}`);

    return async () => {
      server.close().closeAllConnections();
      await starting?.then((started) => started.close()).catch(() => undefined);
    };
  };
}
