import type { Link } from "../client/link.js";
import type { ClientOptions, TlsOptions } from "../client/options.js";

export interface RegistryOptions {
  url: string;
  username?: string;
  password?: string;
  /** A bearer token, in place of a user. A function is asked before each request. */
  token?: string | (() => string | Promise<string>);
  /** For an `https:` address: a private authority, or a client certificate. */
  tls?: TlsOptions;
  /** Sent with each request, such as Confluent Cloud's `target-sr-cluster`. */
  headers?: Record<string, string>;
}

/** Where a deployment lives. */
export interface KafkaOptions extends ClientOptions {
  /** Starts the name of every topic, group and transactional id. */
  prefix: string;
  /** With a Schema Registry, papers, labels and clusters travel as Avro. */
  registry?: RegistryOptions;
}

/** A link that also knows which deployment it is for. */
export type DeploymentLink = Link<KafkaOptions>;

export const DEFAULT_PREFIX = "papersort";
export const PREFIX_PATTERN = /^[A-Za-z0-9][\w.-]{0,199}$/;
