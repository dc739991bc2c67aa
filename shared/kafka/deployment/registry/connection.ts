import { Agent } from "node:https";
import { createSecureContext } from "node:tls";
import { messageOf, option, PapersortError, systemCodeOf } from "../../../errors.js";
import type { TlsOptions } from "../../client/options.js";
import { Outage } from "../../client/outage.js";
import type { RegistryOptions } from "../options.js";
import { SchemaRegistryClient } from "./confluent.js";

const TIMEOUT_MS = 10_000;
/** A longer `Retry-After` is likelier a wrong clock than a wish. */
const LONGEST_WAIT_MS = 600_000;
/** Answers that say nothing about the request: it may well succeed later. */
const PASSING_STATUSES = [408, 429, 502, 503, 504];
/** The client's code for an answer that is not in the registry's format. */
const NO_ERROR_CODE = -1;
const TLS_FAILURE = /CERT|SSL|TLS|SIGNATURE|EPROTO/;

/** An error status from the registry, or from something in front of it. */
export class ErrorAnswer {
  readonly status: number;
  /** The registry's own `error_code`, such as 40403. */
  readonly code: number;
  readonly message: string;

  constructor(status: number, code: number, message: string) {
    this.status = status;
    this.code = code;
    this.message = message;
  }
}

/** Confluent's client with our credentials, which keeps quiet for as long as it is asked to. */
export class Connection {
  /** For messages, so without credentials. */
  readonly name: string;
  readonly #options: RegistryOptions;
  readonly #client: SchemaRegistryClient;
  #token: string | undefined;
  #quietUntil = 0;

  constructor(options: RegistryOptions) {
    const { url, username, password = "", tls, headers } = options;
    this.name = `The Schema Registry at ${url.replace(/\/\/[^/]*@/, "//")}`;
    this.#options = options;
    this.#client = new SchemaRegistryClient({
      baseURLs: [url],
      maxRetries: 0,
      basicAuthCredentials: username
        ? { credentialsSource: "USER_INFO", userInfo: `${username}:${password}` }
        : undefined,
      // The client's own bearer token cannot be renewed, and its errors drop the answer's headers.
      createAxiosDefaults: {
        timeout: TIMEOUT_MS,
        httpsAgent: tls && agentFor(tls),
        headers,
        transformRequest: (body, headers) => {
          if (this.#token) headers.set("Authorization", `Bearer ${this.#token}`);
          return JSON.stringify(body);
        },
        transformResponse: (body, headers, status = 0) => {
          if (status >= 400) this.#keepQuiet(headers["retry-after"]);
          return parseJson(body);
        },
      },
    });
  }

  /** The answer if it `isSound`, or else a refusal. With neither, it throws an `Outage`. */
  async ask<Answer>(
    request: (client: SchemaRegistryClient) => Promise<Answer>,
    isSound: (answer: Answer) => boolean,
  ): Promise<Answer | ErrorAnswer> {
    if (Date.now() < this.#quietUntil) throw this.#outage("it is busy");
    let answer: Answer;
    try {
      const { token } = this.#options;
      this.#token = (typeof token === "function" ? await token() : token)?.trim();
      answer = await request(this.#client);
    } catch (error) {
      const { status, errorCode } = Object(error);
      const message = errorCode === NO_ERROR_CODE ? `status ${status}` : messageOf(error).trim();
      const isAboutRequest = status >= 400 && !PASSING_STATUSES.includes(status);
      if (isAboutRequest) return new ErrorAnswer(status, errorCode, message);
      const code = systemCodeOf(error) ?? "";
      const remedy = TLS_FAILURE.test(code) ? "check its certificate and ours" : undefined;
      throw this.#outage(message || code, remedy);
    }
    if (answer && isSound(answer)) return answer;
    // The client has cached this answer.
    this.#client.clearCaches();
    throw this.#outage("its answer is not a registry's", "check the address");
  }

  /** What to throw for a refusal that concerns us, and no one record or schema. */
  failure({ status, message }: ErrorAnswer): PapersortError {
    if (status !== 401 && status !== 403) {
      return this.#outage(message, status === 404 ? "check the address" : undefined);
    }
    const { token } = this.#options;
    const login = token ? "the token" : `${option("registry.username")} and its password`;
    const remedy = status === 401 ? `check ${login}` : "check this login's permissions";
    const text = `${this.name} refused access (${message}); ${remedy}.`;
    // A token may have run out a moment before its renewal.
    const mayPass = status === 401 && typeof token === "function";
    return mayPass ? new Outage(text) : new PapersortError("unavailable", text);
  }

  #outage(reason: string, remedy = "check that it runs"): Outage {
    const waitMs = Math.max(0, this.#quietUntil - Date.now());
    const advice = waitMs > 0 ? `it asks for a pause of ${Math.ceil(waitMs / 1000)} s` : remedy;
    const outage = new Outage(`${this.name} cannot be used (${reason}); ${advice}.`);
    // A little more, since a timer may fire early.
    outage.retryAfterMs = waitMs && waitMs + 20;
    return outage;
  }

  /** `Retry-After` holds seconds or a date. */
  #keepQuiet(retryAfter: unknown): void {
    if (typeof retryAfter !== "string") return;
    const now = Date.now();
    const until = /^\d+$/.test(retryAfter)
      ? now + 1000 * Number(retryAfter)
      : Date.parse(retryAfter);
    if (until > this.#quietUntil) this.#quietUntil = Math.min(until, now + LONGEST_WAIT_MS);
  }
}

function agentFor(tls: TlsOptions): Agent {
  try {
    createSecureContext(tls);
  } catch (error) {
    throw new PapersortError(
      "usage",
      `The certificate for the Schema Registry cannot be used (${messageOf(error)}); give it and its unencrypted key as PEM.`,
    );
  }
  return new Agent(tls);
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}
