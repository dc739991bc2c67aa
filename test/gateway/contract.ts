import { expect, onTestFinished, test } from "vitest";
import { embeddedStatus } from "../support/deployment.js";
import { Gateway, soon } from "../support/gateway.js";
import { samplePapers } from "../support/papers.js";

export interface Place {
  mode: string;
  /** Point `serve` at it. */
  flags: string[];
}

const ODD = { id: "10.1000/odd one", title: "Glacier retreat and moraine dating" };

/** What holds for every backend. `newPlace` gives an empty state or deployment. */
export function backendContract(newPlace: () => Promise<Place>): void {
  async function serve(flags: string[]) {
    const gateway = await Gateway.start(flags);
    onTestFinished(() => gateway.kill());
    return gateway;
  }

  const answersWith = (gateway: Gateway, digest: string) =>
    soon(async () => {
      const status = await gateway.ask("/v1/status");
      expect(status.digest).toBe(digest);
      expect(status.answering.model.slice(0, 8)).toBe(digest.slice(0, 8));
      return status;
    });

  test("papers are labelled, learned, clustered, corrected and retracted", async () => {
    const { mode, flags } = await newPlace();
    const gateway = await serve(flags);
    const stream = await gateway.listen();
    const quarks = { title: "Quark masses from lattice QCD" };
    expect(await gateway.ask("/v1/status")).toMatchObject({
      mode,
      papers: 0,
      answering: { source: "starter", name: "fields" },
    });
    expect((await gateway.ask("/v1/classify", quarks)).label).toBe("Physics");

    const ids = samplePapers.map(({ id }) => id);
    expect(await gateway.ask("/v1/papers", samplePapers)).toEqual({ accepted: 200, ids });
    const { digest, labels } = await embeddedStatus(samplePapers);
    const learned = await answersWith(gateway, digest);
    expect(learned).toMatchObject({ papers: 200, labels, answering: { source: "learned" } });
    await soon(() => expect(stream.events.map(({ id }) => id).sort()).toEqual(ids));
    await soon(async () => {
      const { papers, topics } = await gateway.ask("/v1/topics");
      expect(papers).toBe(200);
      expect(samplePapers.map(({ title }) => title)).toContain(topics[0].title);

      const folded = await gateway.ask("/v1/topics?other=true");
      expect(folded.topics.filter(({ topic, size }) => size === 1 && topic !== "other")).toEqual(
        [],
      );
      expect(folded.topics.reduce((sum, { size }) => sum + size, 0)).toBe(folded.papers);
      expect(folded.topics[0].name).toMatch(/\w/);
    });

    // A paper without a label is offered for review, with all that a correction needs.
    await gateway.ask("/v1/papers", ODD);
    await soon(() => expect(stream.events[200]).toMatchObject({ type: "label", ...ODD }));
    const [{ paper }] = (await gateway.ask("/v1/review")).papers;
    expect(paper).toEqual(ODD);
    await gateway.ask("/v1/papers", { ...paper, labels: ["Geology"] });
    await soon(async () => {
      expect((await gateway.ask("/v1/classify", ODD)).label).toBe("Geology");
      expect(await gateway.ask("/v1/review")).toEqual({ total: 0, papers: [] });
    });

    const retracted = await gateway.call("/v1/papers/10.1000/odd%20one", { method: "DELETE" });
    expect(retracted.body).toEqual({ accepted: 1, ids: [ODD.id] });
    await answersWith(gateway, digest);
    await soon(() => expect(stream.events.at(-1)).toEqual({ type: "retraction", id: ODD.id }));
    expect(stream.events).toHaveLength(203);

    const judged = stream.events.filter(({ given }) => given !== undefined);
    const right = judged.filter(({ given, label }) => given === label);
    expect((await gateway.ask("/v1/status")).stream).toMatchObject({
      events: 203,
      judged: judged.length,
      accuracy: right.length / judged.length,
    });
    expect((await gateway.stop()).code).toBe(0);
  });

  test("every acknowledged write survives kill -9", async () => {
    const { flags } = await newPlace();
    const first = await serve(flags);
    const papers = samplePapers.slice(0, 60);
    const { digest } = await embeddedStatus(papers);
    await Promise.all(papers.map((paper) => first.ask("/v1/papers", paper)));
    await first.kill();
    await answersWith(await serve(flags), digest);
  });
}
