import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { kafkaClassPath } from "./jars.js";

const HOST = "127.0.0.1";
const STARTED = "Kafka Server started";

/** Starts sooner and costs less CPU, at the price of peak speed. */
export const QUICK_JVM = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];
const DATED_LOG = [
  "-Dorg.slf4j.simpleLogger.showDateTime=true",
  "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
];

/** One real Apache Kafka process on loopback, as broker and controller. */
export class LocalBroker {
  #options;
  #process;

  /**
   * @param {object} [options]
   * @param {number} [options.port] A free one by default.
   * @param {string} [options.folder] Keeps the data. By default a temporary one, removed by `close`.
   * @param {boolean} [options.quick] Tunes the JVM for short runs.
   * @param {Record<string, number>} [options.listeners] More listeners: security protocol to port.
   * @param {Record<string, string | number>} [options.properties] More broker settings.
   * @param {string[]} [options.formatArguments] More arguments for Kafka's storage tool.
   * @param {string} [options.clusterId] For several nodes that form one cluster.
   * @param {string[]} [options.javaOptions] More options for the JVM.
   * @param {string} [options.plugins] A folder of classes that the settings name.
   */
  static async start(options = {}) {
    const broker = await LocalBroker.prepare(options);
    await broker.#closeOnFailure(broker.resume());
    return broker;
  }

  /** As `start`, but `resume` starts the process, since a cluster's nodes wait for each other. */
  static async prepare(options = {}) {
    const broker = new LocalBroker(options, await freePort(options.port));
    await broker.#closeOnFailure(broker.#prepare());
    return broker;
  }

  constructor(options, port) {
    this.#options = options;
    this.address = `${HOST}:${port}`;
    this.folder = options.folder ?? mkdtempSync(join(tmpdir(), "papersort-broker-"));
    this.dataFolder = join(this.folder, "data");
    this.settingsFile = join(this.folder, "server.properties");
    this.logFile = join(this.folder, "broker.log");
  }

  get pid() {
    return this.#process?.pid;
  }

  /** Starts the process over the data that it has, and waits until it serves. */
  async resume() {
    const { quick, javaOptions = [] } = this.#options;
    const tuning = quick ? ["-Xms32m", "-Xmx512m", ...QUICK_JVM] : ["-Xmx1g"];
    const main = ["-cp", await this.#classPath(), "kafka.Kafka", this.settingsFile];
    const child = spawn("java", [...tuning, ...DATED_LOG, ...javaOptions, ...main], {
      stdio: ["ignore", "ignore", "pipe"],
    });
    const killOnExit = () => child.kill("SIGKILL");
    process.once("exit", killOnExit);
    this.#process = child;
    this.exited = once(child, "close").then(() => process.off("exit", killOnExit));
    child.stderr.pipe(createWriteStream(this.logFile, { flags: "a" }));
    await untilStarted(child);
  }

  signal(name) {
    this.#process?.kill(name);
  }

  /** Ends the process and keeps its data. */
  async halt(signal = "SIGTERM") {
    this.signal(signal);
    await this.exited;
  }

  async close() {
    const temporary = this.#options.folder === undefined;
    await this.halt(temporary ? "SIGKILL" : "SIGTERM");
    if (temporary) rmSync(this.folder, { recursive: true, force: true });
  }

  async #classPath() {
    return [await kafkaClassPath(), this.#options.plugins ?? []].flat().join(delimiter);
  }

  async #closeOnFailure(step) {
    try {
      await step;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async #prepare() {
    mkdirSync(this.folder, { recursive: true });
    const settings = { ...(await this.#defaultSettings()), ...this.#options.properties };
    const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(this.settingsFile, lines.join(""));
    if (existsSync(join(this.dataFolder, "meta.properties"))) return;
    await promisify(execFile)("java", [
      ...QUICK_JVM,
      ...["-cp", await this.#classPath(), "kafka.tools.StorageTool", "format"],
      `--cluster-id=${this.#options.clusterId ?? randomBytes(16).toString("base64url")}`,
      `--config=${this.settingsFile}`,
      ...(this.#options.formatArguments ?? []),
    ]);
  }

  async #defaultSettings() {
    const controller = `${HOST}:${await freePort()}`;
    const extra = Object.entries(this.#options.listeners ?? {});
    const listeners = [
      `PLAINTEXT://${this.address}`,
      ...extra.map(([protocol, port]) => `${protocol}://${HOST}:${port}`),
    ];
    const protocols = ["PLAINTEXT", ...extra.map(([protocol]) => protocol)];
    return {
      "process.roles": "broker,controller",
      "node.id": 1,
      "controller.quorum.voters": `1@${controller}`,
      "controller.listener.names": "CONTROLLER",
      listeners: [...listeners, `CONTROLLER://${controller}`].join(","),
      "advertised.listeners": listeners.join(","),
      "listener.security.protocol.map": [
        "CONTROLLER:PLAINTEXT",
        ...protocols.map((protocol) => `${protocol}:${protocol}`),
      ].join(","),
      "log.dirs": this.dataFolder.replaceAll("\\", "/"),
      "auto.create.topics.enable": "false",
      "offsets.topic.num.partitions": 1,
      "offsets.topic.replication.factor": 1,
      "transaction.state.log.num.partitions": 1,
      "transaction.state.log.replication.factor": 1,
      "transaction.state.log.min.isr": 1,
      "group.initial.rebalance.delay.ms": 0,
      "group.min.session.timeout.ms": 1000,
      "log.cleaner.dedupe.buffer.size": 32 * 2 ** 20,
    };
  }
}

function untilStarted(child) {
  return new Promise((resolve, reject) => {
    let recent = "";
    const watch = (bytes) => {
      recent += bytes;
      if (recent.includes(STARTED)) {
        child.stderr.off("data", watch);
        resolve();
      }
      recent = recent.slice(-20_000);
    };
    child.stderr.on("data", watch);
    child.once("error", reject);
    child.once("close", () => {
      const causes = recent
        .split("\n")
        .filter((line) => /\bERROR\b|^\S*(?:Exception|Error)|^Caused by/.test(line));
      reject(new Error(`Kafka did not start:\n${causes.slice(-4).join("\n")}`));
    });
  });
}

/** Any free port, or the wanted one if that is free. */
export async function freePort(wanted = 0) {
  const server = createServer().listen(wanted, HOST);
  await once(server, "listening").catch(({ code }) => {
    throw new Error(`Port ${wanted} cannot be used (${code}); choose another with --port.`);
  });
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
