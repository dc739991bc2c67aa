import { expect } from "vitest";
import type { LocalBroker } from "../../infra/local-broker.js";
import type { TestDeployment } from "../support/deployment.js";
import type { Feed } from "./feed.js";

/** Restarts the broker while papers are being published and processed. */
export async function restartUnderLoad(
  broker: LocalBroker,
  deployment: TestDeployment,
  feed: Feed,
  signal: "SIGTERM" | "SIGKILL",
  whileDown?: () => Promise<void>,
): Promise<void> {
  await feed.flowsThrough();
  await feed.send(1000);
  await feed.during(async () => {
    await broker.halt(signal);
    for (const service of deployment.services.filter(({ shouldRun }) => shouldRun)) {
      await deployment.until("unreadiness", async () => !(await service.get("/readyz")).ok);
      expect((await service.get("/healthz")).ok).toBe(true);
    }
    await whileDown?.();
    await broker.resume();
  });
  await feed.flowsThrough();
}
