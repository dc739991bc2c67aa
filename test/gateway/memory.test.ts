import { once } from "node:events";
import { PassThrough } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Activity } from "../../gateway/activity/activity.js";
import { EventLog } from "../../gateway/activity/event-log.js";
import { Recent } from "../../gateway/activity/recent.js";
import { paperRoutes } from "../../gateway/api/paper-routes.js";
import { Waiting } from "../../gateway/api/waiting.js";
import { sendEvents } from "../../gateway/http/event-stream.js";
import { KEPT_PAPERS, MAX_BODY_BYTES, MAX_WAITING_BYTES } from "../../gateway/limits.js";
import { Labeller } from "../../pipeline/engine/labeller.js";
import { soon } from "../support/gateway.js";

const numbered = (start, length) => Array.from({ length }, (_, i) => ({ n: start + i }));

function readAll(reader: PassThrough) {
  const events = [];
  reader.setEncoding("utf8").on("data", (text) => {
    for (const [, json] of text.matchAll(/^data: (.*)$/gm)) events.push(JSON.parse(json));
  });
  return events;
}

test("a stalled reader holds a few kilobytes, delays nobody, and learns what it missed", async () => {
  const log = new EventLog({ items: 5000, characters: 1e6 });
  const stop = new AbortController();
  const [stalled, quick] = [new PassThrough(), new PassThrough()];
  for (const reader of [stalled, quick]) sendEvents(log, reader, 0, stop.signal);
  const seen = readAll(quick);
  for (let start = 0; start < 40_000; start += 4000) {
    log.append(numbered(start, 4000));
    await soon(() => expect(seen.length).toBe(log.end));
  }
  expect(seen.every(({ n }, i) => n === i)).toBe(true);
  expect(stalled.writableLength + stalled.readableLength).toBeLessThan(200_000);

  const late = readAll(stalled);
  await soon(() => expect(late.at(-1)).toEqual({ n: 39_999 }));
  const gap = late.findIndex(({ type }) => type === "gap");
  expect(late[gap + 1].n - late[gap - 1].n - 1).toBe(late[gap].missed);
  expect(late.length - 1 + late[gap].missed).toBe(40_000);

  stop.abort();
  await Promise.all([once(stalled, "close"), once(quick, "close")]);
  expect(log.readers).toBe(0);
});

test("Recent keeps the newest values, within its count and its size", () => {
  const steps = fc.array(fc.tuple(fc.nat(20), fc.nat(40)), { minLength: 1, size: "medium" });
  const property = fc.property(steps, (sets) => {
    const recent = new Recent({ items: 8, characters: 100 });
    let all = [];
    for (const [key, size] of sets) {
      recent.set(key, { key, size }, size);
      all = [...all.filter((each) => each.key !== key), { key, size }];
      const kept = recent.values();
      expect(kept).toEqual(all.slice(-kept.length));
      expect(kept.length).toBeLessThanOrEqual(8);
      expect(kept.reduce((sum, each) => sum + each.size, 0)).toBeLessThanOrEqual(100);
    }
  });
  fc.assert(property, { seed: 1 });
});

test("the review and the stream's titles are bounded, however large the papers", () => {
  const activity = new Activity();
  const title = "😀".repeat(50_000);
  activity.addRecords(
    numbered(0, 200).map(({ n }) => ({ type: "paper", paper: { id: `${n}`, title } })),
  );
  expect(activity.review.size).toBeLessThan(KEPT_PAPERS.characters / title.length);
  activity.addEvents([{ type: "label", id: "7", label: null }]);
  expect(activity.events.frame(0)).toContain(`"title":"${"😀".repeat(150)}…"`);
});

test("while the store is behind, only so many bodies wait, and none is acknowledged", async () => {
  const gate = new AbortController();
  const stored = once(gate.signal, "abort");
  const parts = { backend: { write: () => stored }, labeller: new Labeller(undefined, {}) };
  const { handle } = paperRoutes({ ...parts, waiting: new Waiting() }).find(
    ({ path }) => path === "/v1/papers",
  );
  const body = Buffer.from('{"title": "Quarks"}'.padEnd(MAX_BODY_BYTES));
  const post = () => handle({ body, request: { headers: { "content-type": "application/json" } } });

  const waiting = Array.from({ length: MAX_WAITING_BYTES / MAX_BODY_BYTES }, post);
  await expect(Promise.race([...waiting, post()])).rejects.toMatchObject({ status: 503 });
  gate.abort();
  await Promise.all(waiting);
  expect(await post()).toMatchObject({ accepted: 1 });
});
