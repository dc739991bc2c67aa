import { randomUUID } from "node:crypto";
import { expect, onTestFinished, test, vi } from "vitest";
import { messageReader } from "../../services/ingest/kafka/read-message.js";
import { Outage } from "../../shared/kafka/client/outage.js";
import { Registry } from "../../shared/kafka/deployment/registry/registry.js";
import { describeWithKafka } from "../support/kafka.js";
import { encode, frame, avroRecord as record, sharedRegistry } from "../support/registry.js";
import { FORBIDDEN, registryProxy } from "../support/registry-proxy.js";

const TITLE = "Quark masses";
const TITLED = record("Titled", { id: "string", title: "string" });
const W2 = { id: "W2", title: TITLE };
const PAPER = { type: "paper", paper: W2 };
const UNNAMED = JSON.stringify({ title: TITLE });
const JSON_SCHEMA = { $schema: "http://json-schema.org/draft-07/schema#", properties: {} };

const hex = (digits: string) => Buffer.from(digits, "hex");
const retracts = (id: string) => ({ type: "retraction", id });
const rejected = (words: string) => ({ type: "reject", reason: expect.stringContaining(words) });

function message(key, value, headers = {}) {
  const [keyBytes, valueBytes] = [key, value].map((part) => part && Buffer.from(part));
  const place = { offset: 0, timestamp: 0 };
  return { ...place, key: keyBytes, value: valueBytes, headers: new Map(Object.entries(headers)) };
}

/** A topic of its own. `read` takes each record as a batch. */
async function setUp() {
  const [registry, proxy, topic] = [await sharedRegistry(), await registryProxy(), randomUUID()];
  const source = { topic, read: {}, registry: new Registry({ url: proxy.url }) };
  const read = (...parts: Parameters<typeof message>) => messageReader(source)(message(...parts));
  return { registry, proxy, source, read, keys: `${topic}-key`, values: `${topic}-value` };
}

describeWithKafka("values", () => {
  test("of any Avro schema are read", async () => {
    const { registry, read, values } = await setUp();
    const start = encode(TITLED, W2);
    const readWith = async (field: object, bytes: Buffer) => {
      const schema = { ...TITLED, fields: [...TITLED.fields, field] };
      return read(
        null,
        frame(await registry.register(values, schema), Buffer.concat([start, bytes])),
      );
    };
    const nanos = { name: "seen", type: { type: "long", logicalType: "timestamp-nanos" } };
    expect(await readWith(nanos, hex("8080d0e2c6bfce972f"))).toEqual(PAPER);
    const venue = { name: "venue", type: ["string", "null"], default: null };
    expect(await readWith(venue, hex("02"))).toEqual(PAPER);

    const people = [record("Person", { family: "string" }), record("Team", { name: "string" })];
    const type = { type: "array", items: people };
    const authors = encode(type, [{ Person: { family: "Vorane" } }, { Team: { name: "ATLAS" } }]);
    expect((await readWith({ name: "authors", type }, authors)).paper.authors).toEqual([
      "Vorane",
      "ATLAS",
    ]);
  });

  test("of a union of schemas in other subjects are read", async () => {
    const { registry, read, values } = await setUp();
    const to = (name: string) => ({ name, subject: `${values}-${name}`, version: 1 });
    const named = record("Named", { name: "string" });
    const article = (venue: unknown) => record("Article", { id: "string", title: "string", venue });
    const gone = record("Gone", { id: "string", deleted: "boolean" });
    await registry.register(to("Named").subject, named);
    await registry.register(to("Article").subject, article("Named"), { references: [to("Named")] });
    await registry.register(to("Gone").subject, gone);
    const references = [to("Article"), to("Gone")];
    const id = await registry.register(values, ["Article", "Gone"], { references });

    const framed = (value: object) => frame(id, encode([article(named), gone], value));
    const paper = framed({ Article: { ...W2, venue: { name: "Nature" } } });
    expect((await read(null, paper)).paper).toEqual({ ...W2, venue: "Nature" });
    expect(await read(null, framed({ Gone: { id: "W2", deleted: true } }))).toEqual(retracts("W2"));
  });

  test("of JSON Schema and of bare bytes are read, and Protobuf is named", async () => {
    const { registry, read, values } = await setUp();
    const json = await registry.register(`${values}-j`, JSON_SCHEMA, { schemaType: "JSON" });
    const bytes = await registry.register(`${values}-b`, "bytes");
    const protobuf = { schemaType: "PROTOBUF", schema: 'syntax = "proto3"; message P {}' };
    expect(await read(null, frame(json, JSON.stringify(W2)))).toEqual(PAPER);
    expect(await read(null, frame(bytes, JSON.stringify(W2)))).toEqual(PAPER);
    const id = await registry.register(values, null, protobuf);
    expect(await read(null, frame(id, hex("00")))).toEqual(rejected("PROTOBUF"));
  });

  test("may name their schema in a header, by id or GUID", async () => {
    const { registry, proxy, source, read, values } = await setUp();
    const [id, guid, payload] = [
      await registry.register(values, TITLED),
      randomUUID(),
      encode(TITLED, W2),
    ];
    const byId = { __value_schema_id: frame(id) };
    const byGuid = { __value_schema_id: hex(`01${guid.replaceAll("-", "")}`) };
    expect(await read(null, payload, byId)).toEqual(PAPER);
    const ranked = record("Ranked", { rank: "int", id: "string", title: "string" });
    const likeJson = await registry.framed(values, ranked, { rank: -62, ...W2 });
    expect(likeJson.toString("utf8", 5, 6)).toBe("{");
    const byRanked = { __value_schema_id: likeJson.subarray(0, 5) };
    expect(await read(null, likeJson.subarray(5), byRanked)).toEqual(PAPER);
    // Apicurio has no GUIDs.
    expect(await read(null, payload, byGuid)).toEqual(rejected(guid));
    expect(await read(null, frame(id, payload), byGuid)).toEqual(PAPER);
    proxy.intercept = ({ url }) => url === `/schemas/guids/${guid}` && `/schemas/ids/${id}`;
    expect(await read(null, payload, byGuid)).toEqual(PAPER);

    const readAlone = messageReader({ ...source, registry: undefined });
    expect(await readAlone(message(null, JSON.stringify(W2), byGuid))).toEqual(PAPER);
    expect(await readAlone(message(null, payload, byId))).toEqual(rejected("registry"));
    const apicurio = { "apicurio.value.globalId": Buffer.alloc(8) };
    expect(await read(null, payload, apicurio)).toEqual(rejected("Apicurio"));
  });

  test("are rejected if only their own schema fails, and else wait", async () => {
    const { registry, proxy, read, values } = await setUp();
    expect(await read(null, hex("00ffffffff01"))).toEqual(rejected("no schema -1"));
    expect(await read(null, hex("007fffffff01"))).toEqual(rejected("no schema 2147483647"));

    const value = await registry.framed(values, TITLED, W2);
    for (const reply of [FORBIDDEN, { status: 404 }, { status: 400 }, { status: 422 }]) {
      proxy.intercept = ({ url }) => url.startsWith("/schemas") && reply;
      expect(await read(null, value)).toEqual(rejected("does not give schema"));
    }
    for (const status of [200, 400, 404, 429, 500, 503]) {
      proxy.intercept = () => ({ status, body: "<html>" });
      await expect(read(null, value)).rejects.toThrow(Outage);
    }
    proxy.intercept = () => FORBIDDEN;
    await expect(read(null, value)).rejects.toThrow(`refused access to ${values}`);
    proxy.intercept = undefined;
    expect(await read(null, value)).toEqual(PAPER);
  });

  test("are given up after a minute in which the registry fails on their schema alone", async () => {
    const { registry, proxy, read, values } = await setUp();
    const value = await registry.framed(values, TITLED, W2);
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const failOn = (path: string) => {
      proxy.intercept = ({ url }) => url.startsWith(path) && { status: 500 };
      vi.setSystemTime(Date.now() + 61_000);
      return read(null, value);
    };
    await expect(failOn("/")).rejects.toThrow(Outage);
    await expect(failOn("/")).rejects.toThrow(Outage);
    await expect(failOn("/schemas")).rejects.toThrow(Outage);
    expect(await failOn("/schemas")).toEqual(rejected("does not give schema"));
  });
});

describeWithKafka("keys", () => {
  test("give the id in their Avro or JSON", async () => {
    const { registry, read, keys } = await setUp();
    const decimal = { type: "bytes", logicalType: "decimal", precision: 9 };
    for (const [schema, key, id] of [
      ["string", "W2", "W2"],
      ["long", 123_456, "123456"],
      [record("Key", { id: "string" }), { id: "W2" }, "W2"],
      [record("Key", { doi: ["null", "string"] }), { doi: "10.1/x" }, "10.1/x"],
      [record("Key", { shard: "int", ID: decimal }), { shard: 1, ID: hex("04d2") }, "1234"],
    ]) {
      const framed = await registry.framed(keys, schema, key);
      expect(await read(framed, null)).toEqual(retracts(id));
      expect((await read(framed, UNNAMED)).paper.id).toBe(id);
      const header = { __key_schema_id: framed.subarray(0, 5) };
      expect(await read(framed.subarray(5), null, header)).toEqual(retracts(id));
    }

    const json = await registry.register(`${keys}-json`, JSON_SCHEMA, { schemaType: "JSON" });
    expect(await read(frame(json, '"W2"'), null)).toEqual(retracts("W2"));
    expect(await read(frame(json, '{"id": "W2"}'), null)).toEqual(retracts("W2"));
    const long = "9007199254740993";
    expect(await read(frame(json, `{"id": ${long}}`), null)).toEqual(retracts(long));
    const elsewhere = await registry.framed(`${keys}-other`, record("O", { id: "string" }), W2);
    expect(await read(elsewhere, null)).toEqual(retracts("W2"));
  });

  test("that only look framed are hexadecimal ids", async () => {
    const { registry, read, keys } = await setUp();
    // A plain 64-bit number, which happens to be a frame for another topic's keys.
    const number = await registry.framed(`${keys}-other`, "long", 123_456);
    const uuids = ["00c3", "0043", "0000"].map((start) => hex(start.padEnd(32, "7")));
    for (const key of [number, ...uuids]) {
      expect((await read(key, UNNAMED)).paper.id).toBe(key.toString("hex"));
      expect(await read(key, null)).toEqual(retracts(key.toString("hex")));
    }
  });

  test("whose schema is out of reach retract nothing", async () => {
    const { registry, proxy, read, keys } = await setUp();
    const header = { __key_schema_id: frame(2_000_000_000) };
    expect(await read(encode("string", "W2"), null, header)).toEqual(rejected("no schema"));
    const key = await registry.framed(keys, "string", "W2000");
    proxy.intercept = () => FORBIDDEN;
    expect(await read(key, null)).toEqual(rejected(`may not read ${keys}`));
  });

  test("of 2,000 numbers cost a few requests, and none if papers have ids", async () => {
    const { proxy, source } = await setUp();
    const read = messageReader(source);
    const keys = Array.from({ length: 2000 }, (_, n) => {
      const key = Buffer.alloc(8);
      key.writeBigInt64BE(BigInt(n) * 2_741_809_807n);
      return key;
    });
    for (const key of keys) expect(await read(message(key, JSON.stringify(W2)))).toEqual(PAPER);
    expect(proxy.requests).toEqual([]);
    for (const key of keys) {
      expect((await read(message(key, UNNAMED))).paper.id).toBe(key.toString("hex"));
    }
    expect(proxy.requests.length).toBeLessThan(5);
  });
});
