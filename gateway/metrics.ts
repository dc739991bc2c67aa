import type { FastifyInstance } from "fastify";
import type { Metrics } from "../shared/metrics.js";
import type { Parts } from "./api/route.js";

export function watchGateway(app: FastifyInstance, parts: Parts, metrics: Metrics): void {
  const { labeller, activity } = parts;
  const seconds = metrics.timer("http_request_seconds", "Time to answer a request.", ["route"]);
  const requests = metrics.counter("http_requests_total", "Requests answered.", [
    "route",
    "status",
  ]);
  app.addHook("onResponse", (request, reply, done) => {
    // Never the path as sent, of which there is no end.
    const route = request.routeOptions.config.name ?? "none";
    requests.inc({ route, status: reply.statusCode });
    if (route !== "/v1/labels") seconds.observe({ route }, reply.elapsedTime / 1000);
    done();
  });

  const readers = metrics.gauge("http_stream_readers", "Open connections to /v1/labels.");
  const papers = metrics.gauge("http_model_papers", "Papers in the learned model of this server.");
  const accuracy = metrics.gauge("http_running_accuracy", "Over the last 1,000 labelled papers.");
  metrics.onScrape(() => {
    readers.set(activity.events.readers);
    papers.set(labeller.learned.counts.papers);
    accuracy.set(activity.figures().recentAccuracy ?? Number.NaN);
  });
}
