import fc from "fast-check";
import { expect, test } from "vitest";
import { labelEvent, noLabelEvent } from "../../services/classifier/label-event.js";
import { LabelJson } from "../../shared/label-json.js";

const text = fc.oneof(fc.constantFrom("Physics", "1612.05936", ""), fc.string({ unit: "binary" }));
const confidence = fc.oneof(
  fc.nat(1e6).map((millionths) => millionths / 1e6),
  fc.constantFrom(0, -0, 1e-6, 0.1, 0.999999, 1),
  fc.double(),
);
const candidate = fc.record({ label: text, confidence });
const paper = fc.record({ id: text, labels: fc.array(text, { maxLength: 2 }) });
const usual = fc
  .tuple(paper, fc.array(candidate, { minLength: 1, maxLength: 4 }), text)
  .map(([subject, candidates, model]) => labelEvent(subject, candidates, model, {}));
const event = fc.oneof(
  { arbitrary: usual, weight: 6 },
  usual.map((each) => ({ ...each, path: [{ label: "35", confidence: 0.5 }] })),
  usual.map((each) => ({ ...each, alternatives: [{ label: "a", confidence: 0.5, more: 1 }] })),
  usual.map((each) => ({ ...each, label: null })),
  usual.map(({ id, ...rest }) => ({ ...rest, id })),
  paper.map((subject) => noLabelEvent(subject, "no-model", "none")),
  fc.record({ type: fc.constant("retraction"), id: text }),
);

test("it writes the bytes that JSON.stringify does", () => {
  const json = new LabelJson();
  const property = fc.property(fc.array(event), (events) => {
    for (const each of events) json.addLine(each);
    expect(json.take().toString()).toBe(events.map((each) => `${JSON.stringify(each)}\n`).join(""));
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

test("what was taken stays as it is", () => {
  const json = new LabelJson();
  const eventOf = (id) => labelEvent({ id }, [{ label: "A", confidence: 0.5 }], "m", {});
  const ids = ["a", "b".repeat(100_000), "c"];
  const taken = ids.map((id) => {
    json.add(eventOf(id));
    return json.take();
  });
  expect(taken.map((bytes) => JSON.parse(bytes))).toEqual(ids.map(eventOf));
});
