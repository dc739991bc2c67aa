import { expect, onTestFinished, test } from "vitest";
import { Gateway, soon } from "../support/gateway.js";
import { samplePapers } from "../support/papers.js";

async function serve() {
  const gateway = await Gateway.start();
  onTestFinished(() => gateway.kill());
  return gateway;
}

test("declared labels answer at once, and thousands of them are listed in parts", async () => {
  const gateway = await serve();
  const HEP = { label: "HEP", description: "Particle physics of quarks and gluons" };
  await gateway.ask("/v1/model/labels", { labels: ["Cooking", "Law", "Case law", HEP] });
  const answer = await gateway.ask("/v1/classify?explain", { title: "Quark masses" });
  expect(answer).toMatchObject({ label: "HEP", evidence: { 0: { kind: "meaning" } } });

  const labels = Array.from({ length: 3000 }, (_, i) => `Law > Statute ${i}`);
  expect((await gateway.ask("/v1/model/labels", { labels })).total).toBe(3004);
  await gateway.ask("/v1/papers", { title: "Precedent in court", labels: ["Case law"] });
  const found = await gateway.ask("/v1/model/labels?search=LAW&limit=2");
  expect(found).toEqual({
    total: 3002,
    labels: ["Law", "Law > Statute 0"].map((label) => ({ label, papers: 0 })),
  });
  const brief = await gateway.ask("/v1/status?labels=1");
  expect([brief.labelCount, brief.labels, brief.answering.labels]).toEqual([
    3004,
    { "Case law": 1 },
    ["Case law"],
  ]);
  expect(Object.keys((await gateway.ask("/v1/status")).labels)).toHaveLength(3004);
});

test("a state learns on top of a starter, and its topics list their papers", async () => {
  const gateway = await serve();
  await gateway.ask("/v1/model/start", { from: "fields" });
  await gateway.ask("/v1/papers", { title: "Tort liability", labels: ["Law"] });
  const { papers, from } = await gateway.ask("/v1/status");
  expect([from.name, papers]).toEqual(["fields", from.papers + 1]);
  const quarks = { title: "Quark masses from lattice QCD" };
  expect((await gateway.ask("/v1/classify", quarks)).label).toBe("Physics");

  await gateway.ask(
    "/v1/papers",
    samplePapers.map(({ id, title }) => ({ id, title })),
  );
  await soon(async () => {
    const [{ topic, size, paper }] = (await gateway.ask("/v1/topics")).topics;
    const { papers } = await gateway.ask(`/v1/topics/${topic}`);
    expect(papers).toHaveLength(size);
    expect(papers.map(({ id }) => id)).toContain(paper);
  });
});
