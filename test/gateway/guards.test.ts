import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { guardFor } from "../../gateway/http/guards.js";
import { papersort } from "../support/cli.js";
import { Gateway } from "../support/gateway.js";
import { scratchFile, scratchFolder } from "../support/scratch.js";

const body = { title: "Quarks", labels: ["Physics"] };

test("only loopback goes without a token", () => {
  for (const host of ["127.0.0.1", "127.8.0.1", "::1", "LocalHost"]) guardFor(host, undefined);
  for (const host of ["0.0.0.0", "::", "192.0.2.1", "127.0.0.1.site.test", "localhost.test"]) {
    expect(() => guardFor(host, undefined)).toThrow(/PAPERSORT_TOKEN/);
    guardFor(host, "secret");
  }
  for (const token of ["", "two words"]) expect(() => guardFor("::1", token)).toThrow(/header/);
});

test("the command refuses another address before it opens anything", async () => {
  const state = join(scratchFolder(), "state");
  const args = ["serve", "--host", "0.0.0.0", "--port", "0", "--state", state];
  const { code, stderr } = await papersort(args, { env: { PAPERSORT_TOKEN: "" } });
  expect([code, stderr]).toEqual([2, expect.stringContaining("set PAPERSORT_TOKEN")]);
  expect(existsSync(state)).toBe(false);
});

describe("without a token", () => {
  let gateway: Gateway;
  beforeAll(async () => {
    gateway = await Gateway.start();
  });
  afterAll(() => gateway?.kill());

  test.each([
    [{ origin: "https://site.test" }, "origin"],
    [{ origin: "null" }, "origin"],
    [{ origin: "http://127.0.0.1:1" }, "origin"],
    [{ "sec-fetch-mode": "no-cors", "sec-fetch-site": "cross-site" }, "origin"],
    [{ host: "site.test", origin: "http://site.test" }, "host"],
    [{ host: "localhost.site.test" }, "host"],
  ])("%j can neither write nor read", async (headers, field) => {
    const refusal = { status: 403, body: { error: { code: "forbidden", field } } };
    expect(await gateway.call("/v1/papers", { body, headers })).toMatchObject(refusal);
    expect(await gateway.call("/v1/papers/a", { method: "DELETE", headers })).toMatchObject(
      refusal,
    );
    expect(await gateway.call("/v1/labels", { headers })).toMatchObject(refusal);
    expect((await gateway.ask("/v1/status")).stream.events).toBe(0);
  });

  test.each(["localhost:9000", "127.0.0.1", "[::1]:8080"])(
    "its own page at %s may",
    async (host) => {
      const headers = { host, origin: `http://${host}` };
      expect((await gateway.call("/v1/classify", { body, headers })).status).toBe(200);
    },
  );
});

describe("with a token", () => {
  let gateway: Gateway;
  beforeAll(async () => {
    const env = { PAPERSORT_TOKEN_FILE: scratchFile("token", "secret\r\n") };
    gateway = await Gateway.start(undefined, { env });
  });
  afterAll(() => gateway?.kill());

  test("every route needs it, but for the page, the health check and the description", async () => {
    const open = [];
    for (const [path, methods] of Object.entries((await gateway.ask("/openapi.json")).paths)) {
      const [[method, { security }]] = Object.entries(methods);
      const { status, headers } = await gateway.call(path, { method });
      if (security?.length === 0 && status === 200) open.push(path);
      else expect([path, status, headers["www-authenticate"]]).toEqual([path, 401, "Bearer"]);
    }
    expect(open).toEqual(["/healthz", "/openapi.json"]);
    expect(await gateway.ask("/")).toContain("<title>papersort");
  });

  test.each([
    ["Bearer secret", 200],
    ["bearer secret", 200],
    ["Bearer secre", 401],
    ["Bearer ", 401],
    ["secret", 401],
  ])("%j gets %i, under any name", async (authorization, status) => {
    const headers = { authorization, host: "papers.test" };
    expect((await gateway.call("/v1/papers", { body, headers })).status).toBe(status);
  });
});
