import type { ServerResponse } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { FastifyInstance } from "fastify";
import { messageOf, option, PapersortError, systemCodeOf } from "../../shared/errors.js";
import { Condition } from "../../shared/tasks.js";

/** How long the requests under way may take to finish once the server is asked to stop. */
const GRACE_MS = 20_000;

const TROUBLES: Record<string, string> = {
  EADDRINUSE: `the port is in use; choose another ${option("port")}`,
  EACCES: `this user may not use the port; give ${option("port")} one above 1023`,
  EADDRNOTAVAIL: `this machine has no such address; check ${option("host")}`,
  ENOTFOUND: `the name is unknown; check ${option("host")}`,
};

export interface Listening {
  url: string;
  /** Takes no more connections, and answers the requests under way. */
  close(): Promise<void>;
}

export async function listen(app: FastifyInstance, host: string, port: number): Promise<Listening> {
  const answered = new Condition();
  let underWay = 0;
  app.server.on("request", (_request, response: ServerResponse) => {
    underWay++;
    response.on("close", () => {
      underWay--;
      answered.notifyAll();
    });
  });

  const name = isIPv6(host) ? `[${host}]` : host;
  try {
    await app.ready();
    // Not `app.listen`, which opens a second server for `localhost`, outside this count.
    await new Promise<void>((resolve, reject) => {
      app.server.once("error", reject).listen({ host, port }, resolve);
    });
  } catch (error) {
    const trouble = TROUBLES[systemCodeOf(error) ?? ""] ?? messageOf(error);
    throw new PapersortError("unavailable", `Cannot serve on ${name}:${port}: ${trouble}.`);
  }

  return {
    url: `http://${name}:${(app.server.address() as AddressInfo).port}`,
    async close() {
      app.server.on("request", (_request, response) => {
        response.shouldKeepAlive = false;
      });
      app.server.close();
      const grace = AbortSignal.timeout(GRACE_MS);
      await answered.until(() => underWay === 0, grace).catch(() => undefined);
      app.server.closeAllConnections();
    },
  };
}
