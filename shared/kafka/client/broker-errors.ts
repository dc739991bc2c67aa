import { option, PapersortError } from "../../errors.js";
import { createErrorFromCode } from "./kafkajs.js";
import { type Address, addressName } from "./options.js";
import { Outage, Refusal } from "./outage.js";

/** What kafkajs puts on its errors. */
interface ClientError extends Error {
  type?: string;
  code?: string | number;
  retriable?: boolean;
  partitions?: { error: ClientError }[];
}

/**
 * Kafka does not call these retriable, since the same request would fail again. But they pass once
 * the client has started over, by fencing, joining or finding its position. All others last.
 */
const PASSING = new Set([
  "UNKNOWN",
  "KAFKAJS_UNKNOWN_ERROR_CODE",
  "BROKER_NOT_AVAILABLE",
  "OFFSET_OUT_OF_RANGE",
  "ILLEGAL_GENERATION",
  "UNKNOWN_MEMBER_ID",
  "MEMBER_ID_REQUIRED",
  "GROUP_ID_NOT_FOUND",
  "REBALANCE_IN_PROGRESS",
  "OUT_OF_ORDER_SEQUENCE_NUMBER",
  "DUPLICATE_SEQUENCE_NUMBER",
  "UNKNOWN_PRODUCER_ID",
  "INVALID_PRODUCER_ID_MAPPING",
  "INVALID_TXN_STATE",
  "TRANSACTION_COORDINATOR_FENCED",
  "OPERATION_NOT_ATTEMPTED",
  "STALE_CONTROLLER_EPOCH",
  "STALE_BROKER_EPOCH",
]);

const REMEDIES: Record<string, string> = {
  TOPIC_AUTHORIZATION_FAILED: "grant this user the topics",
  GROUP_AUTHORIZATION_FAILED: "grant this user the consumer group",
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: "grant this user the transactional ids",
  CLUSTER_AUTHORIZATION_FAILED: "check this user's rights",
  SASL_AUTHENTICATION_FAILED: "check the user name and password, or the token",
  UNSUPPORTED_SASL_MECHANISM: `give ${option("sasl")} a mechanism that the broker has enabled`,
  ILLEGAL_SASL_STATE: `leave out ${option("sasl")}, or use the broker's SASL port`,
  INVALID_SESSION_TIMEOUT: `give ${option("sessionTimeout")} a value that the broker allows`,
  INVALID_TRANSACTION_TIMEOUT: "raise the broker's transaction.max.timeout.ms to a minute",
  INVALID_REPLICATION_FACTOR: `give ${option("replication")} no more than the number of brokers`,
  INVALID_PARTITIONS: `check ${option("partitions")}`,
  INVALID_TOPIC_EXCEPTION: "check the topic's name",
  INVALID_GROUP_ID: "check the group's name",
  INCONSISTENT_GROUP_PROTOCOL: "another kind of client uses this group, so choose another name",
  GROUP_MAX_SIZE_REACHED: "stop some of the group's members, or raise the brokers' group.max.size",
  POLICY_VIOLATION: "create the topic yourself, as the cluster's rules allow",
  INVALID_CONFIG: "create the topic yourself, as the cluster's rules allow",
  INVALID_RECORD: "check the topic's cleanup.policy, and any validation of records by the broker",
  INVALID_TIMESTAMP: "check this machine's clock, and the topic's limits on timestamps",
  RECORD_LIST_TOO_LARGE: "raise the topic's segment.bytes",
  MESSAGE_TOO_LARGE: "raise the topic's max.message.bytes to 1048588",
  UNSUPPORTED_VERSION: "use Kafka 2.8 or later",
};

/** A stream that is cut or garbled on its way is an outage, not a wrong setting. */
const TLS_FAILURE =
  /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^ERR_(?:SSL|TLS|OSSL)(?!.*(?:EOF|BAD_RECORD_MAC|TIMEOUT))/;

/** Sorts an error of kafkajs into an outage or a lasting failure. Other errors pass unchanged. */
export function explainBrokerError(thrown: unknown, address: string): unknown {
  if (!(thrown instanceof Error) || !thrown.name.startsWith("KafkaJS")) return thrown;
  const outer: ClientError = thrown;
  return explain(outer.partitions?.[0]?.error ?? outer, address);
}

/** The error for a code in a broker's answer about `subject`, perhaps with its own `reason`. */
export function errorOfCode(code: number, from: Address, subject: string, reason?: string | null) {
  const error = createErrorFromCode(code);
  error.message = `${(reason ?? error.message).replace(/[.\s]+$/, "")} (${subject})`;
  return explain(error, addressName(from));
}

function explain(error: ClientError, address: string): Error {
  const fact = error.message.replace(/^Connection error: /, "").replace(/[.\s]+$/, "");
  const lasting = (remedy: string) => brokerRefusal(address, fact, remedy, error.type);

  if (error.name === "KafkaJSSASLAuthenticationError") {
    return lasting(`check ${option("sasl")}, the user name and the password`);
  }
  if (error.name === "KafkaJSServerDoesNotSupportApiKey") {
    return lasting(REMEDIES.UNSUPPORTED_VERSION!);
  }
  if (TLS_FAILURE.test(String(error.code))) {
    const remedy = `check that this is the broker's TLS port, and ${option("tls.ca")}, ${option("tls.cert")} and ${option("tls.key")}`;
    return new PapersortError(
      "unavailable",
      `TLS with ${address} failed: ${plainTlsFault(fact)}; ${remedy}.`,
    );
  }
  if (error.type === undefined) return unreachable(address, fact || String(error.code));
  // kafkajs does not know every code. Code 90 is PRODUCER_FENCED.
  const fenced = error.type === "INVALID_PRODUCER_EPOCH" || fact.endsWith("code 90");
  if (fenced) return new Outage("Another process took over this partition.", { type: "FENCED" });
  if (error.retriable || PASSING.has(error.type)) {
    return new Outage(`Kafka at ${address} answered ${error.type}: ${fact}.`, error);
  }
  return lasting(REMEDIES[error.type] ?? `look for ${error.type} in the broker's log`);
}

export function brokerRefusal(address: string, fact: string, remedy: string, type?: string) {
  return new Refusal(`Kafka at ${address} refused: ${fact}; ${remedy}.`, type);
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
