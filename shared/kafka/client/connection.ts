import net from "node:net";
import tls from "node:tls";
import { messageOf, PapersortError } from "../../errors.js";
import { explainBrokerError, plainTlsFault, unreachable } from "./broker-errors.js";
import { type Broker, createBroker } from "./kafkajs.js";
import { type Address, addressName, type ClientOptions, type TlsOptions } from "./options.js";
import { authenticatorOf } from "./sasl.js";

const CONNECT_TIMEOUT_MS = 10_000;
export const REQUEST_TIMEOUT_MS = 30_000;
const KEEP_ALIVE_MS = 60_000;
/** The newest request that there is no doing without. */
const OFFSET_FETCH_API = { key: 9, version: 7 };

export type Call<T> = (broker: Broker) => Promise<T>;

/** The sockets to one broker. It never reconnects: once a socket has closed, it takes no new requests. */
export class BrokerConnection {
  readonly name: string;
  readonly #broker: Broker;
  readonly #sockets: net.Socket[] = [];
  readonly #waiting = new Set<(error: unknown) => void>();
  #connected: Promise<void> | undefined;
  #failure: unknown;
  #retired = false;

  constructor(address: Address, options: ClientOptions) {
    this.name = addressName(address);
    const { sasl } = options;
    const secureContext = options.tls && secureContextOf(options.tls);
    this.#broker = createBroker({
      ...address,
      sasl: sasl && { mechanism: sasl.mechanism, authenticationProvider: authenticatorOf(sasl) },
      connectionTimeout: CONNECT_TIMEOUT_MS,
      socketFactory: ({ onConnect }) => this.#openSocket(address, secureContext, onConnect),
    });
  }

  get usable(): boolean {
    return this.#failure === undefined && !this.#retired;
  }

  /** Until when the broker holds requests back for their quota, in milliseconds since 1970. */
  get throttledUntil(): number {
    const { pool } = this.#broker.connectionPool;
    return Math.max(...pool.map(({ requestQueue }) => requestQueue.throttledUntil));
  }

  async call<T>(call: Call<T>, timeoutMs = REQUEST_TIMEOUT_MS): Promise<T> {
    this.#connected ??= this.#connect();
    await this.#connected;
    return this.#timed(call, timeoutMs);
  }

  /** Fails every request in flight with `reason`. */
  close(reason: unknown): void {
    this.#failure ??= reason;
    for (const fail of this.#waiting) fail(this.#failure);
    // With an error, so that kafkajs clears its own timers.
    for (const socket of this.#sockets.splice(0)) socket.destroy(new Error("closed"));
  }

  async #connect(): Promise<void> {
    try {
      await this.#timed((broker) => broker.connect(), CONNECT_TIMEOUT_MS);
      const { key, version } = OFFSET_FETCH_API;
      if ((this.#broker.versions[key]?.maxVersion ?? 0) < version) {
        throw new PapersortError(
          "unavailable",
          `Kafka at ${this.name} is too old; use 2.8 or later.`,
        );
      }
    } catch (error) {
      this.close(error);
      throw error;
    }
  }

  async #timed<T>(call: Call<T>, timeoutMs: number): Promise<T> {
    if (this.#failure) throw this.#failure;
    let fail: (error: unknown) => void = () => undefined;
    const expire = () => {
      // Time spent held back is not the broker's silence.
      const leftMs = this.throttledUntil + timeoutMs - Date.now();
      if (leftMs > 0) timer = setTimeout(expire, leftMs);
      else this.close(unreachable(this.name, "no answer"));
    };
    let timer = setTimeout(expire, timeoutMs);
    try {
      return await new Promise<T>((resolve, reject) => {
        fail = reject;
        this.#waiting.add(fail);
        call(this.#broker).then(resolve, reject);
      });
    } catch (error) {
      throw explainBrokerError(error, this.name);
    } finally {
      clearTimeout(timer);
      this.#waiting.delete(fail);
      this.#closeIfDrained();
    }
  }

  #closeIfDrained(): void {
    if (!this.#retired || this.#waiting.size > 0) return;
    this.close(unreachable(this.name, "it closed the connection"));
  }

  #openSocket(
    address: Address,
    secureContext: tls.SecureContext | undefined,
    onConnect: () => void,
  ): net.Socket {
    if (this.#failure) throw this.#failure;
    const servername = net.isIP(address.host) ? undefined : address.host;
    const socket = secureContext
      ? tls.connect({ ...address, servername, secureContext }, onConnect)
      : net.connect(address, onConnect);
    // Unreferenced: a request's timer keeps the process alive, and an idle connection does not.
    socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay(true).unref();
    // Brokers close idle sockets, which must not fail a fetch on the other one.
    socket.once("close", () => {
      this.#retired = true;
      this.#closeIfDrained();
    });
    this.#sockets.push(socket);
    return socket;
  }
}

function secureContextOf(options: TlsOptions): tls.SecureContext {
  try {
    return tls.createSecureContext(options);
  } catch (error) {
    throw new PapersortError(
      "usage",
      `The TLS certificate or key cannot be used (${plainTlsFault(messageOf(error))}); give a matching pair in PEM, with no passphrase.`,
    );
  }
}
