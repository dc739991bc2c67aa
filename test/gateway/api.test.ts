import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { MAX_BODY_BYTES, MAX_STREAM_READERS } from "../../gateway/limits.js";
import { succeed } from "../support/cli.js";
import { Gateway, soon } from "../support/gateway.js";
import { SAMPLE_FILE, samplePapers } from "../support/papers.js";
import { jsonLines, parseJsonLines, scratchFolder } from "../support/scratch.js";

const state = scratchFolder();
const paper = { title: "Quark masses from lattice QCD" };
let gateway: Gateway;

beforeAll(async () => {
  await succeed(["learn", "--state", state, SAMPLE_FILE]);
  gateway = await Gateway.start(["--state", state]);
});
afterAll(() => gateway?.kill());

describe("classify", () => {
  test("gives the command's events: one for a paper, and a list for a list", async () => {
    const flags = ["--state", state, "--explain", "--top", "2", "--method", "bayes"];
    const expected = parseJsonLines(await succeed(["classify", ...flags, SAMPLE_FILE]));
    const path = "/v1/classify?explain=true&top=2&method=bayes";
    expect(await gateway.ask(path, samplePapers)).toEqual(expected);
    expect(await gateway.ask(path, samplePapers[0])).toEqual(expected[0]);
    expect(await gateway.ask(path, [])).toEqual([]);
    const headers = { "content-type": "application/x-ndjson" };
    const body = `\ufeff${jsonLines(samplePapers).replaceAll("\n", "\r\n\r\n")}`;
    expect((await gateway.call(path, { headers, body })).body).toEqual(expected);
    expect((await gateway.ask("/v1/status")).stream.events).toBe(0);
  });

  const pair = [{ title: "Théorie des quarks" }, { title: "Markets" }];
  test.each([
    ["UTF-16", "json", Buffer.from(`\ufeff${JSON.stringify(pair)}`, "utf16le")],
    ["Windows-1252", "json", Buffer.from(JSON.stringify(pair), "latin1")],
    ["lines called JSON", "json", jsonLines(pair)],
    ["a list called lines", "x-ndjson", JSON.stringify(pair, null, 2)],
    ["lines that end in CR", "x-ndjson", jsonLines(pair).replaceAll("\n", "\r")],
  ])("reads %s like a clean body", async (_name, type, body) => {
    const headers = { "content-type": `application/${type}` };
    const answer = await gateway.call("/v1/classify", { body, headers });
    expect(answer.body).toEqual(await gateway.ask("/v1/classify", pair));
  });

  test("reads pages of other sources, and keeps every digit of an id", async () => {
    const work = { id: "https://openalex.org/W1", display_name: "Quarks", authorships: [] };
    expect(await gateway.ask("/v1/classify", { meta: {}, results: [work] })).toHaveLength(1);
    const body = '[{"id": 9007199254740993, "title": "a"}, {"id": 9007199254740992, "title": "b"}]';
    const ids = (await gateway.ask("/v1/classify", body)).map(({ id }) => id);
    expect(ids).toEqual(["9007199254740993", "9007199254740992"]);
  });

  test("withholds a label below minConfidence", async () => {
    const event = await gateway.ask("/v1/classify?minConfidence=1", { title: "Networks" });
    expect(event).toMatchObject({ label: null, reason: "low-confidence" });
  });
});

describe("errors", () => {
  const form = { "content-type": "application/x-www-form-urlencoded" };
  const tooLong = { "content-length": String(MAX_BODY_BYTES + 1) };
  test.each([
    ["a wrong type", "/v1/papers", { body: { title: 5 } }, 400, { field: "title" }],
    [
      "a list's record",
      "/v1/papers",
      { body: [paper, { ...paper, authors: 1 }] },
      400,
      { field: "authors", index: 1 },
    ],
    ["a list's null", "/v1/papers", { body: [paper, null] }, 400, { field: "body", index: 1 }],
    ["no text", "/v1/classify", { body: {} }, 400, { field: "body" }],
    ["cut JSON", "/v1/papers", { body: '[{"title": "a"},' }, 400, { field: "body" }],
    ["deep JSON", "/v1/papers", { body: "[".repeat(5000) }, 400, { field: "body" }],
    ["no body", "/v1/papers", { body: "" }, 400, { field: "body" }],
    [
      "a retraction",
      "/v1/classify",
      { body: { id: "a", deleted: true } },
      400,
      { field: "deleted" },
    ],
    ["a parameter's value", "/v1/classify?top=0", { body: paper }, 400, { field: "top" }],
    ["an unknown parameter", "/v1/classify?explian=1", { body: paper }, 400, { field: "explian" }],
    ["an empty id", "/v1/papers/%20", { method: "DELETE" }, 400, { field: "id" }],
    ["a broken escape", "/v1/papers/%E0%A4", { method: "DELETE" }, 400, { code: "input" }],
    ["a form", "/v1/papers", { body: "title=a", headers: form }, 415, { field: "content-type" }],
    ["a long body", "/v1/papers", { body: "", headers: tooLong }, 413, { field: "body" }],
    ["a long list", "/v1/papers", { body: Array(10_001).fill(paper) }, 413, { field: "body" }],
    ["an unknown route", "/v1/nothing", {}, 404, { code: "not-found" }],
    ["a file beside the page", "/web/..%2Fpackage.json", {}, 404, { code: "not-found" }],
    ["another method", "/v1/classify", {}, 405, { code: "method-not-allowed" }],
  ])("%s is refused as JSON, and nothing is stored", async (_name, path, call, status, error) => {
    const before = (await gateway.ask("/v1/status")).stream.events;
    const answer = await gateway.call(path, call);
    expect(answer).toMatchObject({ status, body: { error } });
    expect(answer.body.error.message).toMatch(/^[A-Z/].*\.$/);
    expect(answer.body.error.message).not.toContain("--");
    expect((await gateway.ask("/v1/status")).stream.events).toBe(before);
  });

  test("bytes that are not HTTP get JSON too", async () => {
    const socket = connect(Number(new URL(gateway.url).port), "127.0.0.1").end("hello\r\n\r\n");
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*\{"error":\{"code":"input"/s);
  });
});

describe("read", () => {
  const read = (body, query = "") => gateway.call(`/v1/read?name=mine${query}`, { body });
  const quarks = { title: "Quarks, at last", authors: ["Vorane, A."] };

  test.each([
    ["CSV", Buffer.from('\ufeffTitle;Authors\r\n"Quarks, at last";Vorane, A.\r\n', "utf16le")],
    ["BibTeX", "@article{q, title = {Quarks, at last}, author = {Vorane, A.}}"],
    ["RIS", "TY  - JOUR\nTI  - Quarks, at last\nAU  - Vorane, A.\nER  - \n"],
    ["gzipped JSON Lines", gzipSync(jsonLines([quarks]))],
    ["titles", "Quarks, at last\n"],
  ])("turns %s into records", async (_name, body) => {
    expect((await read(body)).body).toMatchObject({
      records: [{ title: quarks.title }],
      rejects: [],
    });
  });

  test("takes the columns that are named, and gives each reject its line", async () => {
    const body = "name,shelf\nQuarks,A\n";
    const table = await read(body, "&titleColumn=name&labelColumn=shelf");
    expect(table.body.records).toMatchObject([{ title: "Quarks", labels: ["A"] }]);
    const lines = await read('{"title": "a"}\n{"title": \n{"id": "b", "deleted": true}\n');
    expect(lines.body).toMatchObject({
      records: [{ title: "a" }, { id: "b", deleted: true }],
      rejects: [{ source: "mine", line: 2 }],
    });
  });

  test("refuses by name what it cannot read, and what unpacks past the limits", async () => {
    const pdf = await read("%PDF-1.7\n");
    expect(pdf).toMatchObject({ status: 400, body: { error: { field: "body" } } });
    expect(pdf.body.error.message).toMatch(/^mine /);
    expect((await read("A title\n".repeat(10_001), "&inputFormat=titles")).status).toBe(413);
    const member = gzipSync(`${" ".repeat(2 ** 20)}\n`);
    const large = await read(Buffer.concat(Array(50).fill(member)), "&inputFormat=titles");
    expect(large.body.error).toMatchObject({ code: "limit" });
  });
});

describe("the label stream", () => {
  const post = (...ids) =>
    gateway.ask(
      "/v1/papers",
      ids.map((id) => ({ id, ...paper })),
    );
  const idsOf = (stream) => stream.events.map(({ id, type }) => id ?? type);

  test("starts now, or with recent events, or after Last-Event-ID", async () => {
    const first = await gateway.listen();
    await post("a", "b", "c");
    await soon(() => expect(idsOf(first)).toEqual(["a", "b", "c"]));
    const streams = [
      await gateway.listen(),
      await gateway.listen("?recent=1"),
      await gateway.listen("", { "last-event-id": first.ids[0] }),
      await gateway.listen("", { "last-event-id": "another-7" }),
    ];
    await post("d");
    const expected = [["d"], ["c", "d"], ["b", "c", "d"], ["gap", "d"]];
    await soon(() => expect(streams.map(idsOf)).toEqual(expected));
    for (const { response } of [first, ...streams]) response.destroy();
  });

  test("takes a limited number of readers, and frees the place of one that leaves", async () => {
    const readers = (count) =>
      soon(async () =>
        expect(await gateway.ask("/metrics")).toContain(`stream_readers ${count}\n`),
      );
    await readers(0);
    const open = await Promise.all(
      Array.from({ length: MAX_STREAM_READERS }, () => gateway.listen()),
    );
    const refused = await gateway.call("/v1/labels");
    expect(refused).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
    for (const { response } of open) response.destroy();
    await readers(0);
  });
});

test("the review lists unlabelled papers, least certain first", async () => {
  const titles = samplePapers
    .slice(0, 30)
    .map(({ id, title }) => ({ id: `${id}u`, title: title.slice(0, 12) }));
  await gateway.ask("/v1/papers", [{ id: "noise", title: "Zzyzx" }, ...titles]);
  const { papers } = await gateway.ask("/v1/review?limit=100");
  const answered = papers.filter(({ event }) => event.label !== null);
  const confidences = answered.map(({ event }) => event.confidence);
  expect(confidences.length).toBeGreaterThan(20);
  expect(confidences).toEqual(confidences.toSorted((a, b) => a - b));
  expect(papers.slice(answered.length).map(({ paper }) => paper.id)).toContain("noise");
  expect((await gateway.ask("/v1/review?limit=2")).papers).toEqual(papers.slice(0, 2));
});

test("metrics count requests by route, never by the path as sent", async () => {
  await gateway.call("/v1/papers/some-id", { method: "DELETE" });
  await gateway.call("/some-id");
  const metrics = await gateway.ask("/metrics");
  expect(metrics).toContain('papersort_http_requests_total{route="/v1/papers/{id}",status="200"}');
  expect(metrics).toContain("papersort_http_model_papers 200\n");
  expect(metrics).not.toContain("some-id");
});

test("/openapi.json lists the routes of the manual, and each answers as described", async () => {
  const document = await gateway.ask("/openapi.json");
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, rest]) => ({
      path,
      method: method.toUpperCase(),
      ...rest,
    })),
  );
  const manual = readFileSync("docs/http.md", "utf8").matchAll(/^\| `([A-Z]+ \/\S+)`/gm);
  expect(operations.map(({ method, path }) => `${method} ${path}`).sort()).toEqual(
    Array.from(manual, ([, route]) => route).sort(),
  );

  /** Closed, so that a field which the description leaves out fails too. */
  function check(schema, value) {
    const json = JSON.stringify({ ...schema, $defs: document.components.schemas })
      .replaceAll("#/components/schemas/", "#/$defs/")
      .replaceAll('"properties":{', '"additionalProperties":false,"properties":{');
    z.fromJSONSchema(JSON.parse(json)).parse(value);
  }
  await gateway.ask("/v1/papers", paper);
  const bodies = {
    declareLabels: { labels: ["Geology"] },
    renameLabel: { from: "Geology", to: "Earth science" },
    correct: { ids: ["x"], labels: ["Physics"] },
    addFile: { ...paper, id: "x" },
  };
  const addFile = () => gateway.ask("/v1/collection/files?name=x", bodies.addFile);
  for (const { operationId, path, method, requestBody, responses } of operations) {
    // It needs a state that has learned nothing, and has a test of its own.
    if (operationId === "startFrom") continue;
    if (path.startsWith("/v1/collection")) await addFile();
    const [[type, { schema }]] = Object.entries(responses[200].content);
    if (type === "text/event-stream") {
      const { events, response } = await gateway.listen("?recent=1");
      check(schema, await soon(() => events[0] ?? expect.fail()));
      response.destroy();
      continue;
    }
    const url = path.replace(/\{\w+\}/, "x") + (path === "/v1/classify" ? "?explain" : "");
    const body = requestBody && (bodies[operationId] ?? paper);
    const answer = await gateway.call(url, { method, body });
    expect([path, answer.status, answer.headers["content-type"].split(";")[0]]).toEqual([
      path,
      200,
      type,
    ]);
    if (schema) check(schema, answer.body);
    const refusal = await gateway.call(url, { method, headers: { host: "site.test" } });
    check(responses.default.content["application/json"].schema, refusal.body);
  }
  expect(() => check({ $ref: "#/components/schemas/Health" }, { alive: true, more: 1 })).toThrow();
});
