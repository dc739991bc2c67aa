import { type IncomingMessage, request } from "node:http";
import { text } from "node:stream/consumers";
import { vi } from "vitest";
import { type CliOptions, type Running, start } from "./cli.js";
import { scratchFolder } from "./scratch.js";

export interface Call {
  method?: string;
  headers?: Record<string, string>;
  /** Bytes and text go as they are, and anything else as JSON. */
  body?: unknown;
}

/** Repeats a check until it passes, and gives its result. */
export function soon<T>(check: () => T | Promise<T>): Promise<T> {
  return vi.waitFor(check, { timeout: 120_000, interval: 50 });
}

/** A `papersort serve` process on a free port of loopback. */
export class Gateway {
  readonly url: string;
  readonly running: Running;

  private constructor(url: string, running: Running) {
    this.url = url;
    this.running = running;
  }

  /** Without flags it has a new, empty state. */
  static async start(flags = ["--state", scratchFolder()], options?: CliOptions): Promise<Gateway> {
    const running = start(["serve", "--port", "0", ...flags], options);
    const url = await new Promise<string>((resolve, reject) => {
      running.child.stderr.on("data", () => {
        const found = /Serving on (\S+)\n/.exec(running.output.stderr);
        if (found) resolve(found[1]);
      });
      running.done.then(({ stderr }) => reject(new Error(`serve has exited: ${stderr}`)));
    });
    return new Gateway(url, running);
  }

  /** Unlike `fetch`, this can send any header. */
  open(path: string, { body, method, headers }: Call = {}): Promise<IncomingMessage> {
    const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const type = body === undefined ? {} : { "content-type": "application/json" };
    method ??= body === undefined ? "GET" : "POST";
    return new Promise((resolve, reject) => {
      request(this.url + path, { method, headers: { ...type, ...headers }, agent: false }, resolve)
        .on("error", reject)
        .end(isRaw ? body : JSON.stringify(body));
    });
  }

  async call(path: string, call?: Call) {
    const response = await this.open(path, call);
    const { statusCode: status, headers } = response;
    const body = await text(response);
    const isJson = headers["content-type"]?.startsWith("application/json");
    return { status, headers, body: isJson ? JSON.parse(body) : body };
  }

  /** The answer to a GET, or with a body a POST, that must succeed. */
  async ask(path: string, body?: unknown) {
    const answer = await this.call(path, { body });
    if (answer.status !== 200) throw new Error(`${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  /** Gathers the stream's events and their ids as they come. */
  async listen(query = "", headers = {}) {
    const response = await this.open(`/v1/labels${query}`, { headers });
    const stream = { response, events: [], ids: [] };
    let unfinished = "";
    response.on("error", () => undefined);
    response.setEncoding("utf8").on("data", (piece) => {
      const lines = (unfinished + piece).split("\n");
      unfinished = lines.pop();
      for (const line of lines) {
        if (line.startsWith("id: ")) stream.ids.push(line.slice(4));
        if (line.startsWith("data: ")) stream.events.push(JSON.parse(line.slice(6)));
      }
    });
    return stream;
  }

  stop(signal: NodeJS.Signals = "SIGTERM") {
    this.running.child.kill(signal);
    return this.running.done;
  }

  async kill(): Promise<void> {
    await this.stop("SIGKILL");
  }
}
