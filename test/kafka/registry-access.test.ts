import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { connect } from "../../dist/pipeline/index.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { sharedRegistry } from "../support/registry.js";
import { FORBIDDEN, isRegistering, registryProxy } from "../support/registry-proxy.js";
import { scratchFile, scratchFolder } from "../support/scratch.js";

const UNAUTHORIZED = { status: 401, body: { error_code: 401, message: "Unauthorized" } };
const PAPER = JSON.parse(readFileSync("schemas/paper.avsc", "utf8"));
const paper = { id: "W1", title: "Quark masses" };

const fails = (words: string) => ({ code: 1, stderr: expect.stringContaining(words) });

/** Ways to publish one paper through a proxy, by the command and by the library. */
async function setUp(tls?: object) {
  const [deployment, proxy] = [await newDeployment({ partitions: 1 }), await registryProxy(tls)];
  const command = (flags: string[] = [], env = {}, record: object = paper) =>
    deployment.run(["publish", ...deployment.layout, "--registry", proxy.url, ...flags], {
      input: JSON.stringify(record),
      env,
    });
  async function library(options: object = {}) {
    const registry = { url: proxy.url, ...options };
    const stream = await connect({ ...deployment.kafka, partitions: 1, registry });
    await stream.publish([paper]).finally(() => stream.close());
  }
  const published = async () => (await deployment.records(deployment.topics.papers)).length;
  return { deployment, proxy, command, library, published };
}

async function selfSigned(name: string) {
  const folder = scratchFolder();
  const files = { cert: join(folder, "cert.pem"), key: join(folder, "key.pem") };
  await promisify(execFile)("openssl", [
    ...["req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"],
    ...["-subj", `/CN=${name}`, "-addext", "subjectAltName=IP:127.0.0.1"],
    ...["-out", files.cert, "-keyout", files.key],
  ]);
  return { files, cert: readFileSync(files.cert, "utf8"), key: readFileSync(files.key, "utf8") };
}

describeWithKafka("a Schema Registry", () => {
  test("takes a password", async () => {
    const { proxy, command, library, published } = await setUp();
    const expected = `Basic ${btoa("ann:secret")}`;
    proxy.intercept = ({ headers }) => headers.authorization !== expected && UNAUTHORIZED;
    const user = ["--registry-user", "ann"];
    const wrong = { PAPERSORT_REGISTRY_PASSWORD: "wrong" };
    expect(await command(user, wrong)).toMatchObject(fails("check --registry-user"));
    await command(user, { PAPERSORT_REGISTRY_PASSWORD_FILE: scratchFile("password", "secret\n") });
    await library({ username: "ann", password: "secret" });
    expect(await published()).toBe(2);
  });

  test("takes a bearer token, which may be renewed under a running service", async () => {
    const { deployment, proxy, command, library, published } = await setUp();
    proxy.intercept = ({ headers }) =>
      (headers.authorization !== "Bearer fresh" || headers["target-sr-cluster"] !== "lsrc-1") &&
      UNAUTHORIZED;
    const flags = ["--registry-headers", "target-sr-cluster=lsrc-1"];
    const headers = { "target-sr-cluster": "lsrc-1" };
    await command(flags, { PAPERSORT_REGISTRY_TOKEN: "fresh" });
    await library({ token: async () => "fresh", headers });
    await expect(library({ token: "stale", headers })).rejects.toThrow("check the token");
    await expect(library({ token: "fresh", username: "ann" })).rejects.toThrow("not both");
    expect(await published()).toBe(2);

    const file = scratchFile("token", "stale\n");
    const ingest = deployment.start("ingest", {
      flags: ["--registry", proxy.url, ...flags],
      env: { PAPERSORT_REGISTRY_TOKEN_FILE: file },
    });
    await ingest.logged(/refused access/);
    writeFileSync(file, "fresh\n");
    await deployment.settled(["ingest"]);
    expect(await deployment.records(deployment.topics.features)).toHaveLength(2);
    expect(ingest.stderr).not.toMatch(/stale|fresh/);
  });

  test("takes a client certificate", async () => {
    const [server, client] = await Promise.all([selfSigned("registry"), selfSigned("papersort")]);
    const { command, library, published } = await setUp({
      ...{ cert: server.cert, key: server.key },
      ...{ ca: client.cert, requestCert: true },
    });
    const trust = ["--registry-ca", server.files.cert];
    const login = ["--registry-cert", client.files.cert, "--registry-key", client.files.key];
    const [untrusted, anonymous] = await Promise.all([command(login), command(trust)]);
    expect(untrusted).toMatchObject(fails("check its certificate"));
    expect(anonymous).toMatchObject(fails("Schema Registry"));
    await command([...trust, ...login]);
    const tls = { ca: server.cert, cert: client.cert, key: client.key };
    await library({ tls });
    await expect(library({ tls: { ...tls, key: server.key } })).rejects.toThrow("as PEM");
    expect(await published()).toBe(2);
  });

  test.each([
    ["seconds", 429, () => "2"],
    ["a date", 503, () => new Date(Date.now() + 3000).toUTCString()],
  ])("is left alone for a Retry-After in %s", async (_, status, retryAfter) => {
    const { proxy, library, published } = await setUp();
    proxy.intercept = () =>
      proxy.requests.length === 1 && { status, headers: { "retry-after": retryAfter() } };
    await library();
    const [first, second] = proxy.requests;
    expect(second.at - first.at).toBeGreaterThanOrEqual(1900);
    expect(await published()).toBe(1);
  });

  test("that forbids registering serves with the versions that it has", async () => {
    const { deployment, proxy, command } = await setUp();
    const [registry, subject] = [await sharedRegistry(), `${deployment.topics.papers}-value`];
    proxy.intercept = (request) => isRegistering(request) && FORBIDDEN;
    expect(await command()).toMatchObject(fails(`schemas/paper.avsc for ${subject}`));

    const fields = PAPER.fields.filter(({ name }) => name !== "venue");
    const older = await registry.register(subject, { ...PAPER, fields });
    expect((await command()).code).toBe(0);
    const withVenue = { ...paper, venue: "Nature" };
    expect(await command([], {}, withVenue)).toMatchObject(fails("no field venue"));

    const schema = readFileSync("schemas/paper.avsc", "utf8");
    const current = await registry.register(subject, null, { schema });
    proxy.requests.length = 0;
    expect((await command([], {}, withVenue)).code).toBe(0);
    expect(proxy.requests).toHaveLength(1);
    const records = await deployment.records(deployment.topics.papers);
    expect(records.map(({ value }) => value.readInt32BE(1))).toEqual([older, current]);
  });
});
