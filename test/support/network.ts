import { once } from "node:events";
import { connect, createServer, type Server, type Socket } from "node:net";

const HOST = "127.0.0.1";

interface Rule {
  from: string;
  to: string;
  how: "hold" | "refuse";
}

/** One direction of a connection. Held bytes, and a held close, arrive late, as TCP's do. */
class Flow {
  readonly from: string;
  readonly to: string;
  readonly #target: Socket;
  readonly #queue: (Buffer | null)[] = [];

  constructor(from: string, to: string, target: Socket) {
    this.from = from;
    this.to = to;
    this.#target = target;
  }

  add(bytes: Buffer | null): void {
    this.#queue.push(bytes);
  }

  flush(): void {
    for (const bytes of this.#queue.splice(0)) {
      if (bytes) this.#target.write(bytes);
      else this.#target.destroySoon();
    }
  }

  drop(): void {
    this.#target.destroy();
  }
}

/** Proxies on loopback between named parties, whose links can be split and reset. */
export class Network {
  /** Sees each reply, and gives true to close its connection right after it. */
  cutAfter: ((reply: Buffer) => boolean) | undefined;
  readonly #servers: Server[] = [];
  readonly #rules = new Set<Rule>();
  readonly #flows = new Set<Flow>();

  /** A new port that leads to `owner`'s. `caller` names a party by its first bytes. */
  async expose(owner: string, port: number, caller: (first: Buffer) => string): Promise<number> {
    const server = createServer({ noDelay: true }, (near) => {
      near.on("error", () => undefined);
      near.once("data", (first) => this.#join(near, caller(first), owner, port, first));
    });
    this.#servers.push(server);
    await once(server.listen(0, HOST), "listening");
    return server.address().port;
  }

  /** Nothing gets from one party to the other, and neither is told. Gives the cure. */
  hold(from: string, to: string): () => void {
    return this.#impose({ from, to, how: "hold" });
  }

  /** Both ways. */
  split(one: string, others: string[]): () => void {
    const cures = others.flatMap((other) => [this.hold(one, other), this.hold(other, one)]);
    return () => {
      for (const cure of cures) cure();
    };
  }

  /** Connections between the two fail at once. */
  refuse(one: string, other: string): () => void {
    this.reset(one, other);
    return this.#impose({ from: one, to: other, how: "refuse" });
  }

  reset(one: string, other: string): void {
    for (const flow of this.#flows) if (isBetween(flow, one, other)) flow.drop();
  }

  healAll(): void {
    this.#rules.clear();
    for (const flow of this.#flows) flow.flush();
  }

  close(): void {
    for (const server of this.#servers) server.close();
    for (const flow of this.#flows) flow.drop();
  }

  #impose(rule: Rule): () => void {
    this.#rules.add(rule);
    return () => {
      this.#rules.delete(rule);
      for (const flow of this.#flows) this.#advance(flow);
    };
  }

  #advance(flow: Flow): void {
    const holds = ({ from, to, how }: Rule) =>
      how === "hold" && from === flow.from && to === flow.to;
    if (![...this.#rules].some(holds)) flow.flush();
  }

  #join(near: Socket, caller: string, owner: string, port: number, first: Buffer): void {
    if ([...this.#rules].some((rule) => rule.how === "refuse" && isBetween(rule, caller, owner))) {
      near.destroy();
      return;
    }
    const far = connect({ host: HOST, port, noDelay: true }).on("error", () => undefined);
    const [out, back] = [new Flow(caller, owner, far), new Flow(owner, caller, near)];
    const pass = (flow: Flow, bytes: Buffer | null) => {
      flow.add(bytes);
      this.#advance(flow);
    };
    this.#flows.add(out).add(back);
    pass(out, first);
    near.on("data", (bytes) => pass(out, bytes));
    far.on("data", (bytes) => {
      pass(back, bytes);
      if (this.cutAfter?.(bytes)) pass(back, null);
    });
    near.on("close", () => {
      this.#flows.delete(back);
      pass(out, null);
    });
    far.on("close", () => {
      this.#flows.delete(out);
      pass(back, null);
    });
  }
}

function isBetween({ from, to }: { from: string; to: string }, one: string, other: string) {
  return (from === one && to === other) || (from === other && to === one);
}
