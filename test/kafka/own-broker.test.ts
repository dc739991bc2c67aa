import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { freePort, LocalBroker } from "../../infra/local-broker.js";
import { papersort } from "../support/cli.js";
import { newDeployment } from "../support/deployment.js";
import { describeWithKafka } from "../support/kafka.js";
import { scratchFolder } from "../support/scratch.js";
import type { Service } from "../support/service.js";
import { restartUnderLoad } from "./broker-faults.js";
import { Feed } from "./feed.js";

const PASSWORD = "only-for-tests";
const LOGIN = "org.apache.kafka.common.security";

/** A self-signed certificate for loopback, by the tool that comes with Java. */
async function makeCertificate() {
  const folder = scratchFolder();
  const [keystore, ca] = [join(folder, "broker.p12"), join(folder, "ca.pem")];
  const common = ["-keystore", keystore, "-storepass", PASSWORD, "-alias", "broker"];
  const keytool = (...args: string[]) => promisify(execFile)("keytool", [...args, ...common]);
  await keytool("-genkeypair", "-keyalg", "EC", "-dname", "CN=broker", "-ext", "san=ip:127.0.0.1");
  writeFileSync(ca, (await keytool("-exportcert", "-rfc")).stdout);
  return { keystore, ca };
}

describeWithKafka("a broker that needs TLS and SASL, and that restarts", () => {
  let broker: LocalBroker;
  let secure: string[];
  let ca: string;
  const login = (mechanism: string) => ["--sasl", mechanism, "--sasl-user", "ann"];
  const env = { PAPERSORT_SASL_PASSWORD: PASSWORD };

  beforeAll(async () => {
    const [certificate, port] = await Promise.all([makeCertificate(), freePort()]);
    ca = certificate.ca;
    secure = ["--brokers", `127.0.0.1:${port}`];
    const jaas = (mechanism: string) => `listener.name.sasl_ssl.${mechanism}.sasl.jaas.config`;
    broker = await LocalBroker.start({
      quick: true,
      listeners: { SASL_SSL: port },
      formatArguments: [256, 512].map(
        (bits) => `--add-scram=SCRAM-SHA-${bits}=[name=ann,password=${PASSWORD}]`,
      ),
      properties: {
        "ssl.keystore.location": certificate.keystore,
        "ssl.keystore.password": PASSWORD,
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
        [jaas("plain")]: `${LOGIN}.plain.PlainLoginModule required user_ann="${PASSWORD}";`,
        [jaas("scram-sha-256")]: `${LOGIN}.scram.ScramLoginModule required;`,
        [jaas("scram-sha-512")]: `${LOGIN}.scram.ScramLoginModule required;`,
      },
    });
  });
  afterAll(() => broker?.close());

  test("each mechanism logs in, and each mistake is named", async () => {
    const deployment = await newDeployment({ address: broker.address });
    await deployment.publish([]);
    const status = (flags: string[], password = PASSWORD) =>
      papersort(["status", "--prefix", deployment.prefix, ...flags], {
        env: { PAPERSORT_SASL_PASSWORD: password },
      });
    const trusting = [...secure, "--tls-ca", ca];
    const failure = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) });

    const outcomes = await Promise.all([
      status([...trusting, ...login("plain")]),
      status([...trusting, ...login("scram-sha-256")]),
      status([...trusting, ...login("plain")], "wrong"),
      status([...trusting, ...login("scram-sha-512")], "wrong"),
      status([...secure, "--tls", ...login("plain")]),
      status(trusting),
      status([...secure, ...login("plain")]),
      status(["--brokers", broker.address, "--tls"]),
      status(["--brokers", broker.address, ...login("plain")]),
    ]);
    expect(outcomes).toMatchObject([
      { code: 0 },
      { code: 0 },
      failure("password"),
      failure("password"),
      failure("--tls-ca"),
      failure("--sasl"),
      failure("--tls"),
      failure("--tls"),
      failure("--sasl"),
    ]);
  });

  test("exactly once through a broker's kill -9, and a service waits for it", async () => {
    const deployment = await newDeployment({ address: broker.address });
    const feed = await Feed.open(deployment, 2000, 1);
    const options = { flags: [...secure, "--tls-ca", ca, ...login("scram-sha-512")], env };
    deployment.start("all", options);
    let latecomer: Service;
    await restartUnderLoad(broker, deployment, feed, "SIGKILL", async () => {
      latecomer = deployment.start("classifier", options);
      await latecomer.logged(/cannot be reached/);
    });
    await latecomer.ready();
    await feed.expectGuarantees();
    expect(latecomer.stderr).not.toContain(PASSWORD);
  });
});
