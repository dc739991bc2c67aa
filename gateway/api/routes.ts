import type { Metrics } from "../../shared/metrics.js";
import { collectionRoutes } from "./collection-routes.js";
import { fileRoutes } from "./file-routes.js";
import { modelRoutes } from "./model-routes.js";
import { openApiDocument } from "./openapi.js";
import { paperRoutes } from "./paper-routes.js";
import { type Parts, type Route, route } from "./route.js";
import { health } from "./schemas.js";
import { watchRoutes } from "./watch-routes.js";

export function allRoutes(parts: Parts, metrics: Metrics): Route[] {
  let document: object | undefined;
  const routes: Route[] = [
    ...paperRoutes(parts),
    ...fileRoutes(parts),
    ...watchRoutes(parts),
    ...modelRoutes(parts),
    ...collectionRoutes(parts),
    route({
      name: "metrics",
      method: "GET",
      path: "/metrics",
      summary: "Metrics for Prometheus",
      produces: "text/plain",
      async handle({ reply }) {
        reply.type(metrics.contentType);
        return metrics.text();
      },
    }),
    route({
      name: "health",
      method: "GET",
      path: "/healthz",
      summary: "Tell that the server is up",
      isOpen: true,
      answer: health,
      handle: () => ({ alive: true }),
    }),
    route({
      name: "openApi",
      method: "GET",
      path: "/openapi.json",
      summary: "This description",
      isOpen: true,
      handle() {
        document ??= openApiDocument(routes);
        return document;
      },
    }),
  ];
  return routes;
}
