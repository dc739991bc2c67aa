import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import kafkajs from "kafkajs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { freePort, LocalBroker } from "../../infra/local-broker.js";
import { connect } from "../../pipeline/index.js";
import { papersort } from "../support/cli.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { Network } from "../support/network.js";
import { scratchFolder } from "../support/scratch.js";
import { administer, runJava } from "./other-clients.js";
import { AUDIENCE, CLIENT, startTokenIssuer } from "./token-issuer.js";
import { inventedPapers } from "./workload.js";

const PASSWORD = "only-for-tests";
const LOGIN = "org.apache.kafka.common.security";
const TOKEN_SECONDS = 15;

describeWithKafka("a managed cluster", () => {
  const network = new Network();
  let broker: LocalBroker;
  let issuer: Awaited<ReturnType<typeof startTokenIssuer>>;
  let secure: string;

  beforeAll(async () => {
    const plugins = scratchFolder();
    await runJava(["com.sun.tools.javac.Main", "-d", plugins, "test/kafka/ManagedPolicy.java"]);
    issuer = await startTokenIssuer();
    const [plain, port] = [await freePort(), await freePort()];
    secure = `127.0.0.1:${await network.expose("broker", port, () => "client")}`;
    const of = (mechanism: string) => `listener.name.sasl_plaintext.${mechanism}`;
    broker = await LocalBroker.start({
      quick: true,
      port: plain,
      plugins,
      listeners: { SASL_PLAINTEXT: port },
      javaOptions: [`-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=${issuer.url}/keys`],
      formatArguments: [`--add-scram=SCRAM-SHA-512=[name=ann,password=${PASSWORD}]`],
      properties: {
        "advertised.listeners": `PLAINTEXT://127.0.0.1:${plain},SASL_PLAINTEXT://${secure}`,
        "create.topic.policy.class.name": "ManagedPolicy",
        "connections.max.reauth.ms": 600_000,
        "sasl.enabled.mechanisms": "OAUTHBEARER,SCRAM-SHA-512",
        "sasl.oauthbearer.jwks.endpoint.url": `${issuer.url}/keys`,
        "sasl.oauthbearer.expected.audience": AUDIENCE,
        "sasl.oauthbearer.expected.issuer": "test",
        [`${of("oauthbearer")}.sasl.jaas.config`]: `${LOGIN}.oauthbearer.OAuthBearerLoginModule required;`,
        [`${of("oauthbearer")}.sasl.server.callback.handler.class`]: `${LOGIN}.oauthbearer.OAuthBearerValidatorCallbackHandler`,
        [`${of("scram-sha-512")}.sasl.jaas.config`]: `${LOGIN}.scram.ScramLoginModule required;`,
      },
    });
  });
  afterAll(async () => {
    await broker?.close();
    issuer?.close();
    network.close();
  });

  test("OAUTHBEARER logs in by flags, and each mistake is named", async () => {
    const deployment = await newDeployment({ address: broker.address });
    await deployment.publish([]);
    const status = (env: Record<string, string>, ...flags: string[]) =>
      deployment.run(["status", "--brokers", secure, "--sasl", "oauthbearer", ...flags], { env });
    const granted = ["--sasl-token-url", `${issuer.url}/token`, "--sasl-user", CLIENT.clientId];
    const failure = (code: number, text: string) => ({
      code,
      stderr: expect.stringContaining(text),
    });
    const wrongToken = issuer.token({ aud: "others" });

    const outcomes = await Promise.all([
      status({ PAPERSORT_SASL_TOKEN: issuer.token() }, "--sasl-extensions", "logicalCluster=lkc-1"),
      status({ PAPERSORT_SASL_PASSWORD: CLIENT.clientSecret }, ...granted, "--sasl-scope", "a b"),
      status({ PAPERSORT_SASL_TOKEN: wrongToken }),
      status({ PAPERSORT_SASL_TOKEN: issuer.token({ seconds: -600 }) }),
      status({ PAPERSORT_SASL_PASSWORD: "wrong" }, ...granted),
      status({ PAPERSORT_SASL_TOKEN: `Bearer ${issuer.token()}` }),
      status({}),
    ]);
    expect(outcomes).toMatchObject([
      { code: 0 },
      { code: 0 },
      failure(1, "audience"),
      failure(1, "expiry"),
      failure(1, "--sasl-token-url"),
      failure(2, "malformed"),
      failure(2, "PAPERSORT_SASL_TOKEN"),
    ]);
    expect(outcomes[2].stderr).not.toContain(wrongToken);
    expect(issuer.scopes.splice(0)).toEqual(["a b"]);
  });

  test("the library takes a token's source, or asks for one token and sits out a failure", async () => {
    const { prefix } = await newDeployment({ address: broker.address });
    const open = (sasl) =>
      connect({ brokers: [secure], prefix, sasl: { mechanism: "oauthbearer", ...sasl } });
    issuer.failures = 1;
    for (const sasl of [
      { token: async () => issuer.token() },
      { tokenUrl: `${issuer.url}/token`, ...CLIENT },
    ]) {
      const stream = await open(sasl);
      expect((await stream.publish(inventedPapers(3))).published).toBe(3);
      await stream.close();
    }
    expect(issuer.scopes.splice(0)).toEqual([null]);
    await expect(open({ token: "a", tokenUrl: issuer.url })).rejects.toThrow("either token");
  });

  test("a service outlives its token, by reading the renewed file", async () => {
    const deployment = await newDeployment({ address: broker.address, partitions: 1 });
    const file = join(scratchFolder(), "token");
    const renew = () => {
      writeFileSync(`${file}.new`, `${issuer.token({ seconds: TOKEN_SECONDS })}\n`);
      renameSync(`${file}.new`, file);
    };
    renew();
    const renewing = setInterval(renew, 500);
    onTestFinished(() => clearInterval(renewing));
    const flags = ["--brokers", secure, "--sasl", "oauthbearer", "--session-timeout", "30"];
    const ingest = deployment.start("ingest", { flags, env: { PAPERSORT_SASL_TOKEN_FILE: file } });
    await ingest.ready();

    const expiry = Date.now() + 1000 * TOKEN_SECONDS;
    await deployment.until("the first tokens to expire", () => Date.now() > expiry);
    await deployment.publish(inventedPapers(3));
    await deployment.settled(["ingest"]);
    expect(ingest.log.filter(({ level }) => level !== "info")).toEqual([]);
  });

  test("a connection that closes in the middle of a login is an outage", async () => {
    const deployment = await newDeployment({ address: broker.address, partitions: 1 });
    let cuts = 0;
    // The broker's first answer in SCRAM names the number of iterations.
    network.cutAfter = (reply) => reply.includes(",i=4096") && cuts++ < 8;
    const flags = ["--brokers", secure, "--sasl", "scram-sha-512", "--sasl-user", "ann"];
    await deployment.start("ingest", { flags, env: { PAPERSORT_SASL_PASSWORD: PASSWORD } }).ready();
    expect(cuts).toBeGreaterThan(8);
  });

  test("topics get the settings that the cluster allows", async () => {
    const deployment = await newDeployment({ address: broker.address });
    const publish = (prefix: string) =>
      papersort(["publish", "--brokers", broker.address, "--prefix", prefix], { input: "" });
    const settingsOf = (name: string) =>
      administer(deployment, async (admin) => {
        const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name }];
        const [{ configEntries }] = (await admin.describeConfigs({ resources })).resources;
        return Object.fromEntries(configEntries.map((it) => [it.configName, it.configValue]));
      });

    expect(await Promise.all(["cloud", "strict", "closed"].map(publish))).toMatchObject([
      { code: 0 },
      { code: 0 },
      { code: 1, stderr: expect.stringContaining("Ask the platform team") },
    ]);
    const compacted = (bytes: number) => ({
      "cleanup.policy": "compact",
      "segment.bytes": `${bytes}`,
    });
    expect(await settingsOf("cloud.control")).toMatchObject(compacted(50 * 2 ** 20));
    expect(await settingsOf("strict.control")).toMatchObject(compacted(2 ** 30));
  });
});
