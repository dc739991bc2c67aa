import { STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import Fastify, { type FastifyInstance, type FastifyReply } from "fastify";
import { messageOf } from "../../shared/errors.js";
import type { Log } from "../../shared/log.js";
import { checkQuery, type Route } from "../api/route.js";
import { MAX_BODY_BYTES, REQUEST_TIMEOUT_MS } from "../limits.js";
import { HttpError, type RouteFacts, toHttpError } from "./errors.js";
import type { Guard } from "./guards.js";
import { pageFiles } from "./page.js";

declare module "fastify" {
  interface FastifyContextConfig extends RouteFacts {
    isOpen?: boolean;
    /** The path as the API's description spells it. */
    name?: string;
  }
}

const NO_BODY = Buffer.alloc(0);

/** Binds the routes and the page to HTTP, behind the guard. Every failure is answered as JSON. */
export function createApp(routes: readonly Route[], guard: Guard, log: Log): FastifyInstance {
  function refuse(error: unknown, reply: FastifyReply): void {
    const refusal = toHttpError(error, reply.request.routeOptions.config);
    if (refusal.code === "internal") log.error({ err: error }, messageOf(error));
    if (refusal.code === "unauthorized") reply.header("www-authenticate", "Bearer");
    if (refusal.code === "unavailable") reply.header("retry-after", "1");
    reply.code(refusal.status).send(refusal.body);
  }

  const app = Fastify({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    http: { connectionsCheckingInterval: 2000 },
    return503OnClosing: false,
    frameworkErrors: (error, _request, reply) => refuse(error, reply),
    clientErrorHandler: refuseOnSocket,
  });
  app.setErrorHandler((error, _request, reply) => refuse(error, reply));
  // The readers parse the bytes themselves: JSON.parse would round large ids.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));

  // Before the body is read, so that a refused request costs no memory.
  app.addHook("onRequest", (request, reply, done) => {
    reply.header("x-content-type-options", "nosniff").header("cache-control", "no-store");
    const refusal = guard(request.headers, request.routeOptions.config.isOpen ?? false);
    done(refusal ?? (request.is404 ? noRoute(routes, reply) : undefined));
  });

  for (const route of routes) addRoute(app, route);
  for (const { path, headers, bytes } of pageFiles()) {
    const config = { isOpen: true, name: "/" };
    app.get(path, { config }, (_request, reply) => reply.headers(headers).send(bytes));
  }
  return app;
}

function addRoute(app: FastifyInstance, route: Route): void {
  const { isOpen, path: name, bodyLimit } = route;
  app.route({
    method: route.method,
    // A wildcard, because ids such as DOIs hold slashes.
    url: route.path.replace(/\{\w+\}$/, "*"),
    config: { isOpen, name, bodyLimit, parameters: Object.keys(route.query?.shape ?? {}) },
    bodyLimit,
    exposeHeadRoute: route.produces !== "text/event-stream",
    async handler(request, reply) {
      const query = route.query ? checkQuery(route.query, request.query) : {};
      const body = Buffer.isBuffer(request.body) ? request.body : NO_BODY;
      return route.handle({ query, body, request, reply });
    },
  });
}

function noRoute(routes: readonly Route[], reply: FastifyReply): HttpError {
  const path = reply.request.url.split("?")[0]!;
  const matches = routes.filter((each) =>
    each.path.endsWith("}") ? path.startsWith(each.path.split("{")[0]!) : each.path === path,
  );
  if (!matches[0]) return new HttpError("not-found", "There is no such route; see /openapi.json.");
  const methods = matches.map(({ method }) => method);
  reply.header("allow", methods.join(", "));
  return new HttpError("method-not-allowed", `${matches[0].path} takes ${methods.join(" or ")}.`);
}

/** For what never became a request: bytes that are not HTTP, or that came too slowly. */
function refuseOnSocket(error: Error, socket: Socket): void {
  const { status, body } = toHttpError(error);
  const text = JSON.stringify(body);
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    "Content-Type: application/json; charset=utf-8",
    `Content-Length: ${Buffer.byteLength(text)}`,
    "Connection: close",
  ];
  if (socket.writable) socket.write(`${head.join("\r\n")}\r\n\r\n${text}`);
  socket.destroy();
}
