import { type Running, start } from "./cli.js";
import { eventually } from "./kafka.js";

/** A `papersort service` process. */
export class Service {
  readonly name: string;
  readonly state: string;
  readonly #running: Running;
  /** False once a test has ended it, or waits for it to end. */
  shouldRun = true;

  constructor(name: string, state: string, flags: string[], env?: Record<string, string>) {
    this.name = name;
    this.state = state;
    this.#running = start(["service", name, "--state", state, "--metrics-port", "0", ...flags], {
      env,
    });
  }

  get hasExited(): boolean {
    return this.#running.child.exitCode !== null || this.#running.child.signalCode !== null;
  }

  get stderr(): string {
    return this.#running.output.stderr;
  }

  /** Every whole line so far. A line that is not JSON fails the test. */
  get log() {
    return this.stderr
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  }

  logged(pattern: RegExp) {
    return this.#until(`the log line ${pattern}`, () =>
      this.log.find(({ msg }) => pattern.test(msg)),
    );
  }

  /** The partitions that it holds now, by its log. */
  partitions(service = this.name): number[] {
    const held = new Set<number>();
    for (const { msg, partition } of this.log.filter((line) => line.service === service)) {
      if (msg === "Took a partition.") held.add(partition);
      if (msg === "Released a partition.") held.delete(partition);
    }
    return [...held].sort();
  }

  async get(path: string): Promise<Response> {
    const { metricsPort } = await this.logged(/^Starting/);
    return fetch(`http://127.0.0.1:${metricsPort}${path}`);
  }

  async ready(): Promise<this> {
    await this.#until("readiness", async () => (await this.get("/readyz")).ok);
    return this;
  }

  /** The sum of a metric's series whose labels include the given text. */
  async metric(name: string, ...labels: string[]): Promise<number> {
    const lines = (await (await this.get("/metrics")).text()).split("\n");
    return lines
      .filter((line) => line.split(/[{ ]/)[0] === `papersort_${name}`)
      .filter((line) => labels.every((label) => line.includes(label)))
      .reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
  }

  signal(name: NodeJS.Signals): void {
    this.#running.child.kill(name);
  }

  async exit(): Promise<number | null> {
    this.shouldRun = false;
    return (await this.#running.done).code;
  }

  stop(): Promise<number | null> {
    this.signal("SIGTERM");
    return this.exit();
  }

  kill(): Promise<number | null> {
    this.signal("SIGKILL");
    return this.exit();
  }

  #until<T>(what: string, look: () => T | Promise<T>) {
    return eventually(`${what} of ${this.name}`, async () => {
      const hadExited = this.hasExited && (await this.#running.done);
      const found = await look();
      if (!found && hadExited) throw new Error(`${this.name} has exited:\n${this.stderr}`);
      return found;
    });
  }
}
