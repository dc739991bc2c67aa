import { expect, test } from "vitest";
import { ClusterView } from "../../../shared/kafka/client/cluster-view.js";

const node = (id: number) => ({ host: "broker", port: id });
const ABSENT = { errorCode: 3, id: "", partitions: [] };
const led = (leader: number, epoch: number, id = "one") => ({
  errorCode: 0,
  id,
  partitions: [{ leader, epoch, replicas: 3, inSync: 3 }],
});

function answer(from: number, alive: number[], topic) {
  const brokers = new Map(alive.map((id) => [id, node(id)]));
  return { from: node(from), brokers, controller: from, topics: new Map([["t", topic]]) };
}

function viewAfter(...rounds) {
  const view = new ClusterView();
  for (const answers of rounds) view.update(answers, 3);
  const ports = (addresses) => addresses.map(({ port }) => port);
  const leader = view.topics.get("t")?.partitions[0].leader;
  return { leader, live: ports(view.live), trusted: ports(view.trusted) };
}

const cutOff = answer(2, [1, 2, 3], led(2, 0));
const current = [answer(1, [1, 3], led(1, 1)), answer(3, [1, 3], led(1, 1))];

test("a broker that is behind is not believed, though it answers first or alone", () => {
  expect(viewAfter([cutOff, ...current])).toEqual({ leader: 1, live: [1, 3], trusted: [1, 3] });
  expect(viewAfter(current, [cutOff]).leader).toBe(1);
});

test("a broker that led nothing is outvoted by those that leave it out", () => {
  const answers = [answer(2, [2, 3], led(1, 1)), ...current];
  expect(viewAfter(answers)).toEqual({ leader: 1, live: [3, 1], trusted: [1, 3] });
});

test("one broker of three cannot deny a topic, and two can", () => {
  const denials = [2, 3].map((id) => answer(id, [1, 2, 3], ABSENT));
  expect(viewAfter(current, denials.slice(0, 1)).leader).toBe(1);
  expect(viewAfter(current, denials).leader).toBeUndefined();
});

test("a recreated topic starts its epochs anew", () => {
  expect(viewAfter(current, [answer(1, [1, 3], led(3, 0, "two"))]).leader).toBe(3);
});
