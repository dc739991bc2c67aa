import { expect, onTestFinished, test } from "vitest";
import { describeWithBrowser, newPage } from "../support/browser.js";
import { newDeployment } from "../support/deployment.js";
import { Gateway, soon } from "../support/gateway.js";
import { describeWithKafka } from "../support/kafka.js";
import { SAMPLE_FILE } from "../support/papers.js";
import { backendContract } from "./contract.js";

describeWithKafka("the Kafka backend", () => {
  backendContract(async () => {
    const deployment = await newDeployment({ partitions: 1 });
    deployment.start("all");
    return { mode: "kafka", flags: [...deployment.flags, ...deployment.layout] };
  });

  test("with no service running, it stores papers, shows the lag and offers others' papers", async () => {
    const deployment = await newDeployment();
    const earlier = { id: "earlier", title: "Quark masses", abstract: "From the lattice." };
    await deployment.publish([earlier]);
    const gateway = await Gateway.start(deployment.flags);
    onTestFinished(() => gateway.kill());
    await soon(async () =>
      expect((await gateway.ask("/v1/review")).papers[0].paper).toEqual(earlier),
    );

    const body = [{ title: "Small" }, { title: "Large", abstract: "word ".repeat(250_000) }];
    const refused = await gateway.call("/v1/papers", { body });
    expect(refused).toMatchObject({ status: 413, body: { error: { code: "limit", index: 1 } } });
    await gateway.ask("/v1/papers", { id: "later", title: "Gluons" });
    const stored = await deployment.records(deployment.topics.papers);
    expect(stored.map(({ key }) => String(key)).sort()).toEqual(["earlier", "later"]);
    expect((await gateway.ask("/v1/status")).lag.ingest).toBe(2);
    expect(await gateway.ask("/v1/status?lag=false")).not.toHaveProperty("lag");
    expect((await gateway.ask("/v1/topics")).topics).toEqual([]);

    for (const path of ["/v1/collection", "/v1/topics/1"]) {
      const { status, body } = await gateway.call(path);
      expect([status, body.error.message]).toEqual([501, expect.stringMatching(/^On Kafka/)]);
    }
    const annotated = await gateway.ask("/v1/annotate", "title,shelf\nQuark masses in QCD,A1\n");
    expect(annotated).toMatch(/\nQuark masses in QCD,A1,Physics,[\d.]+,model\n/);
  });

  describeWithBrowser("its page", () => {
    test("says that it keeps no collection, and sends a file instead", async () => {
      const deployment = await newDeployment({ partitions: 1 });
      const gateway = await Gateway.start([...deployment.flags, ...deployment.layout]);
      onTestFinished(() => gateway.kill());
      const { page, problems } = await newPage();
      onTestFinished(() => page.close());
      page.setDefaultTimeout(120_000);
      await page.goto(`${gateway.url}/#collection`);
      await page.locator("#no-collection").waitFor();
      await page.setInputFiles("#file-input", SAMPLE_FILE);
      await page.click("#file-send");
      await page.locator("#starter-kafka").waitFor();
      expect(await page.isVisible("#file-add")).toBe(false);
      expect(await page.isVisible("#starter-keep")).toBe(false);
      await page.click("text=Replace it");
      await page.getByText("Sent 200 of 200").waitFor();
      expect(await deployment.records(deployment.topics.papers)).toHaveLength(200);
      expect(problems).toEqual([]);
    });
  });
});
