import { once } from "node:events";
import { request } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { papersort, succeed } from "../support/cli.js";
import { Gateway } from "../support/gateway.js";
import { jsonLines, scratchFolder } from "../support/scratch.js";

const paper = { id: "a", title: "Quark masses", labels: ["Mine"] };

test("--model answers whatever is learned, and what is taught still goes to the state", async () => {
  const [source, state] = [scratchFolder(), scratchFolder()];
  const file = join(scratchFolder(), "saved.model");
  await succeed(["learn", "--state", source], {
    input: jsonLines([{ ...paper, labels: ["Saved"] }]),
  });
  await succeed(["save", file, "--state", source]);
  const gateway = await Gateway.start(["--state", state, "--model", file]);
  onTestFinished(() => gateway.kill());
  await gateway.ask("/v1/papers", paper);
  expect((await gateway.ask("/v1/classify", paper)).label).toBe("Saved");
  expect(await gateway.ask("/v1/status")).toMatchObject({
    labels: { Mine: 1 },
    answering: { source: "named", name: file, labels: ["Saved"] },
  });
});

test("a taken port or state is one sentence, and SIGTERM finishes the write under way", async () => {
  const state = scratchFolder();
  const gateway = await Gateway.start(["--state", state]);
  onTestFinished(() => gateway.kill());
  expect(gateway.running.output.stderr).toContain("starter model `fields`");
  expect(new URL(gateway.url).hostname).toBe("127.0.0.1");
  const [samePort, sameState] = await Promise.all([
    papersort(["serve", "--port", new URL(gateway.url).port, "--state", scratchFolder()]),
    papersort(["serve", "--port", "0", "--state", state]),
  ]);
  expect(samePort).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^.*another --port\.\n$/),
  });
  expect(sameState).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^papersort: .*\.\n$/),
  });

  const stream = await gateway.listen();
  const headers = { "content-type": "application/json", expect: "100-continue" };
  const write = request(`${gateway.url}/v1/papers`, { method: "POST", headers });
  await once(write, "continue");
  const stopped = gateway.stop();
  await once(stream.response, "end");
  const [response] = await once(write.end(JSON.stringify(paper)), "response");
  expect(response.resume().statusCode).toBe(200);
  expect((await stopped).code).toBe(0);
  expect(JSON.parse(await succeed(["status", "--state", state, "--json"])).papers).toBe(1);
});
