export const PASSWORD_MECHANISMS = ["plain", "scram-sha-256", "scram-sha-512"] as const;
export const SASL_MECHANISMS = [...PASSWORD_MECHANISMS, "oauthbearer"] as const;
/** RFC 7628's rules for the names and values of extensions. */
export const SASL_EXTENSION = { name: /^(?!auth$)[A-Za-z]+$/, value: /^[\x20-\x7e]+$/ };

export interface TlsOptions {
  /** PEM text. Without `ca`, the brokers must be signed by an authority that Node.js trusts. */
  ca?: string;
  cert?: string;
  key?: string;
}

export interface PasswordSasl {
  mechanism: (typeof PASSWORD_MECHANISMS)[number];
  username: string;
  password: string;
}

/** Tokens are fetched from an OAuth 2 server, and renewed before they expire. */
export interface ClientCredentials {
  tokenUrl: string;
  clientId: string;
  clientSecret: string;
  scope?: string;
}

export interface GivenToken {
  /** A function is asked at each login. If it throws, that counts as an outage. */
  token: string | (() => string | Promise<string>);
}

export type BearerSasl = (GivenToken | ClientCredentials) & {
  mechanism: "oauthbearer";
  /** Sent with the token, such as Confluent Cloud's `logicalCluster` and `identityPoolId`. */
  extensions?: Record<string, string>;
};

export type SaslOptions = PasswordSasl | BearerSasl;

/** How to reach a cluster. */
export interface ClientOptions {
  /** Each as `host:port`. */
  brokers: string[];
  tls?: TlsOptions;
  sasl?: SaslOptions;
}

export interface Address {
  host: string;
  port: number;
}

export function isTokenUrl(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url !== undefined && /^https?:$/.test(url.protocol) && !url.username && !url.password;
}

export function addressName({ host, port }: Address): string {
  return `${host}:${port}`;
}

/** Reads `host`, `host:port` or `[v6]:port`. */
export function parseAddress(text: string): Address | undefined {
  const match = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i.exec(text);
  const port = Number(match?.[3] ?? 9092);
  if (!match || port < 1 || port > 65535) return undefined;
  return { host: match[1] ?? match[2]!, port };
}
