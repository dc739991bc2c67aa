import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { sharedRegistry } from "./registry.js";

/** An answer of the proxy's own, or another path to ask the registry for. */
type Reply = { status: number; body?: unknown; headers?: object } | string;

export const FORBIDDEN = { status: 403, body: { error_code: 40301, message: "User is denied" } };

export const isRegistering = ({ method, url }: IncomingMessage) =>
  method === "POST" && url.includes("/versions");

/** Stands before the real registry, for what that cannot do: logins, roles, GUIDs and outages. */
export async function registryProxy(tls?: https.ServerOptions) {
  const registry = await sharedRegistry();
  const proxy = {
    url: "",
    requests: [] as { path: string; at: number }[],
    intercept: undefined as ((request: IncomingMessage) => Reply | false | undefined) | undefined,
  };

  async function handle(request: IncomingMessage, response: http.ServerResponse) {
    const body = await buffer(request);
    proxy.requests.push({ path: request.url, at: Date.now() });
    const reply = proxy.intercept?.(request) || request.url;
    const headers = { "content-type": "application/vnd.schemaregistry.v1+json" };
    if (typeof reply !== "string") {
      response.writeHead(reply.status, { ...headers, ...reply.headers });
      response.end(JSON.stringify(reply.body));
      return;
    }
    const forwarded = { method: request.method, headers, body: body.length ? body : undefined };
    const answer = await fetch(registry.url + reply, forwarded);
    response.writeHead(answer.status, headers).end(await answer.text());
  }

  const server = tls ? https.createServer(tls, handle) : http.createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  proxy.url = `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`;
  return proxy;
}
