import { option, PapersortError } from "../../errors.js";
import { Outage } from "./outage.js";

/** What kafkajs puts on its errors. */
interface ClientError extends Error {
  type?: string;
  code?: string | number;
  retriable?: boolean;
  errors?: ClientError[];
  partitions?: { error: ClientError }[];
}

/** Refusals that waiting does not cure, with their remedies. */
const REMEDIES: Record<string, string> = {
  TOPIC_AUTHORIZATION_FAILED: "grant this user the topics under the prefix",
  GROUP_AUTHORIZATION_FAILED: "grant this user the consumer group",
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: "grant this user the transactional ids under the prefix",
  CLUSTER_AUTHORIZATION_FAILED: "check this user's rights",
  SASL_AUTHENTICATION_FAILED: "check the user name and password",
  UNSUPPORTED_SASL_MECHANISM: `give ${option("sasl")} a mechanism that the broker has enabled`,
  ILLEGAL_SASL_STATE: `leave out ${option("sasl")}, or use the broker's SASL port`,
  INVALID_SESSION_TIMEOUT: `give ${option("sessionTimeout")} a value that the broker allows`,
  INVALID_TRANSACTION_TIMEOUT: "raise the broker's transaction.max.timeout.ms to a minute",
  INVALID_REPLICATION_FACTOR: `give ${option("replication")} no more than the number of brokers`,
  INVALID_PARTITIONS: `check ${option("partitions")}`,
  INVALID_TOPIC_EXCEPTION: `check ${option("prefix")}`,
  INVALID_GROUP_ID: "check the group's name",
  INCONSISTENT_GROUP_PROTOCOL: "another kind of client uses this group, so choose another name",
  POLICY_VIOLATION: "create the topics as docs/topics.md lists them",
  INVALID_CONFIG: "create the topics as docs/topics.md lists them",
  MESSAGE_TOO_LARGE: "raise the topic's max.message.bytes to 1048588",
  UNSUPPORTED_VERSION: "use Kafka 2.8 or later",
};

const TLS_FAILURE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^ERR_(?:SSL|TLS|OSSL)/;

/** Sorts an error of kafkajs into an outage or a lasting failure. Other errors pass unchanged. */
export function explainBrokerError(thrown: unknown, address: string): unknown {
  if (!(thrown instanceof Error) || !thrown.name.startsWith("KafkaJS")) return thrown;
  const outer: ClientError = thrown;
  const error = outer.errors?.[0] ?? outer.partitions?.[0]?.error ?? outer;
  const fact = error.message.replace(/^Connection error: /, "").replace(/[.\s]+$/, "");
  const lasting = (remedy: string) =>
    new PapersortError("unavailable", `Kafka at ${address} refused: ${fact}; ${remedy}.`);

  if (error.name === "KafkaJSSASLAuthenticationError" && !/connection/i.test(fact)) {
    return lasting(`check ${option("sasl")}, the user name and the password`);
  }
  if (TLS_FAILURE.test(String(error.code))) {
    const remedy = `check that this is the broker's TLS port, and ${option("tls.ca")}, ${option("tls.cert")} and ${option("tls.key")}`;
    return new PapersortError(
      "unavailable",
      `TLS with ${address} failed: ${plainTlsFault(fact)}; ${remedy}.`,
    );
  }
  if (error.type === undefined) return unreachable(address, fact || String(error.code));
  const remedy = REMEDIES[error.type];
  if (remedy) return lasting(remedy);
  // kafkajs does not know every code. Code 90 is PRODUCER_FENCED.
  const fenced = error.type === "INVALID_PRODUCER_EPOCH" || fact.endsWith("code 90");
  if (fenced) return new Outage("Another process took over this partition.", { type: "FENCED" });
  return new Outage(`Kafka at ${address} answered ${error.type}: ${fact}.`, error);
}

/** OpenSSL puts codes and a source file around its reason. */
export function plainTlsFault(message: string): string {
  return /routines:[^:]*:([^:]+)/.exec(message)?.[1] ?? message;
}

export function unreachable(address: string, reason: string): Outage {
  return new Outage(
    `Kafka at ${address} cannot be reached (${reason}); check that it runs, and ${option("brokers")}, ${option("tls")} and ${option("sasl")}.`,
  );
}
