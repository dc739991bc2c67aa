import { once } from "node:events";
import { createServer } from "node:http";
import { option, PapersortError, systemCodeOf } from "./errors.js";
import type { Metrics } from "./metrics.js";

/** What each part of a process is waiting for. The process is ready when this is empty. */
export type Waiting = Map<string, string>;

export interface MetricsServer {
  port: number;
  close(): void;
}

/** Serves `/metrics`, `/healthz` and `/readyz`. */
export async function serveMetrics(
  address: { host: string; port: number },
  metrics: Metrics,
  waiting: Waiting,
): Promise<MetricsServer> {
  const server = createServer(async (request, response) => {
    const send = (status: number, body: object) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    const path = request.url?.split("?")[0];
    if (path === "/metrics") {
      const text = await metrics.text();
      response.writeHead(200, { "content-type": metrics.contentType }).end(text);
    } else if (path === "/healthz") {
      send(200, { alive: true });
    } else if (path === "/readyz") {
      const ready = waiting.size === 0;
      send(ready ? 200 : 503, { ready, waiting: Object.fromEntries(waiting) });
    } else {
      send(404, { error: "This port serves /metrics, /healthz and /readyz." });
    }
  });
  try {
    await once(server.listen(address), "listening");
  } catch (error) {
    throw new PapersortError(
      "unavailable",
      `Cannot serve metrics on ${address.host}:${address.port} (${systemCodeOf(error)}); choose another ${option("metricsPort")} or ${option("metricsHost")}.`,
    );
  }
  const bound = server.address();
  return {
    port: typeof bound === "object" && bound ? bound.port : address.port,
    close: () => server.close().closeAllConnections(),
  };
}
