/**
 * The part of kafkajs that papersort uses: its connections, SASL and protocol messages.
 *
 * Its consumer and producer are left out because they break exactly-once processing: the consumer
 * delivers aborted records, can skip records after a compacted batch, resets a lost offset in
 * silence and sends no heartbeats during long work. These paths are private to kafkajs, which is
 * why its version is pinned.
 */
import { createRequire } from "node:module";
import type { Socket } from "node:net";
import type * as Kafkajs from "kafkajs";
import type { PasswordSasl } from "./options.js";

const require = createRequire(import.meta.url);
const load = <T>(path: string): T => require(`kafkajs/src/${path}.js`);

export interface Encoder {
  readonly buffer: Buffer;
  writeInt8(value: number): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeInt64(value: number | string): Encoder;
  writeString(value: string | null): Encoder;
  writeBytes(value: Buffer): Encoder;
  writeBuffer(value: Buffer): Encoder;
  writeUVarInt(value: number): Encoder;
  writeUVarIntString(value: string): Encoder;
}

export interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readString(): string | null;
  readBytes(length?: number): Buffer | null;
  readArray<T>(read: (decoder: Decoder) => T): T[];
  readUVarInt(): number;
  readUVarIntString(): string | null;
  forward(bytes: number): void;
}

interface Request {
  apiKey: number;
  apiVersion: number;
  apiName: string;
  encode(): Promise<Encoder>;
}

interface Response<T> {
  decode(payload: Buffer): Promise<T>;
  parse(decoded: T): Promise<T>;
}

export interface ProducerIdentity {
  transactionalId: string | null;
  producerId: string;
  producerEpoch: number;
}

export interface Generation {
  groupId: string;
  memberId: string;
  generationId: number;
}

interface TopicPartitions<T> {
  topic: string;
  partitions: T[];
}

export interface Broker extends Pick<Kafkajs.Broker, "connect"> {
  versions: Record<number, { maxVersion: number } | undefined>;
  connectionPool: ConnectionPool;
  findGroupCoordinator(request: {
    groupId: string;
    coordinatorType: number;
  }): Promise<{ coordinator: { host: string; port: number } }>;
  listOffsets(request: {
    isolationLevel: number;
    topics: TopicPartitions<{ partition: number; timestamp: number }>[];
  }): Promise<{ responses: Kafkajs.TopicOffsets[] }>;
  joinGroup(request: {
    groupId: string;
    memberId: string;
    sessionTimeout: number;
    rebalanceTimeout: number;
    groupProtocols: Kafkajs.GroupState[];
  }): Promise<{ generationId: number; memberId: string; members: Kafkajs.GroupMember[] }>;
  syncGroup(
    request: Generation & { groupAssignment: Kafkajs.GroupMemberAssignment[] },
  ): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: {
    groupId: string;
    memberId: string;
    groupGenerationId: number;
  }): Promise<void>;
  describeGroups(request: { groupIds: string[] }): Promise<{ groups: { members: unknown[] }[] }>;
  leaveGroup(request: { groupId: string; memberId: string }): Promise<void>;
  initProducerId(request: {
    transactionalId: string | null;
    transactionTimeout: number;
  }): Promise<{ producerId: string; producerEpoch: number }>;
  addOffsetsToTxn(request: ProducerIdentity & { groupId: string }): Promise<void>;
  endTxn(request: ProducerIdentity & { transactionResult: boolean }): Promise<void>;
  describeConfigs(request: {
    resources: Kafkajs.ResourceConfigQuery[];
  }): Promise<Kafkajs.DescribeConfigResponse>;
  deleteRecords(request: Kafkajs.Offsets): Promise<void>;
}

export const Encoder = load<new () => Encoder>("protocol/encoder");
export const Decoder = load<new (buffer: Buffer) => Decoder>("protocol/decoder");
export const { createErrorFromCode } = load<{ createErrorFromCode(code: number): Error }>(
  "protocol/error",
);
export const { MemberMetadata, MemberAssignment } = load<typeof Kafkajs.AssignerProtocol>(
  "consumer/assignerProtocol",
);

/** The steps of one SASL login. */
export type Authenticator = (parts: {
  host: string;
  port: number;
  saslAuthenticate<T>(step: {
    request: { encode(): Promise<Buffer> };
    response?: Response<T>;
  }): Promise<T | undefined>;
}) => { authenticate(): Promise<void> };

const loadAuthenticator = (name: string) =>
  load<(sasl: PasswordSasl) => Authenticator>(`broker/saslAuthenticator/${name}`);

export const passwordAuthenticators = {
  plain: loadAuthenticator("plain"),
  "scram-sha-256": loadAuthenticator("scram256"),
  "scram-sha-512": loadAuthenticator("scram512"),
};

interface ConnectionPool {
  pool: { requestQueue: RequestQueue }[];
  send<T>(call: { request: Request; response: Response<T> }): Promise<T>;
}

interface RequestQueue {
  /** The broker's quota holds back requests until then, in milliseconds since 1970. */
  throttledUntil: number;
  pending: unknown[];
  scheduleCheckPendingRequests(): void;
}

const Broker = load<new (options: object) => Broker>("broker/index");
const ConnectionPool = load<new (options: object) => ConnectionPool>("network/connectionPool");
const { createLogger } = load<{ createLogger(options: object): unknown }>("loggers/index");
const logger = createLogger({ level: 0, logCreator: () => () => undefined });

export interface BrokerParts {
  host: string;
  port: number;
  sasl: { mechanism: string; authenticationProvider: Authenticator } | undefined;
  connectionTimeout: number;
  socketFactory(socket: { onConnect(): void }): Socket;
}

/** One broker, not yet connected. It keeps fetches on a connection of their own. */
export function createBroker(parts: BrokerParts): Broker {
  const connectionPool = new ConnectionPool({
    ...parts,
    logger,
    clientId: "papersort",
    // kafkajs would poll for timeouts ten times a second. BrokerConnection times each request.
    enforceRequestTimeout: false,
    requestTimeout: parts.connectionTimeout,
  });
  for (const { requestQueue } of connectionPool.pool) stopIdlePolling(requestQueue);
  return new Broker({ connectionPool, logger, allowAutoTopicCreation: false });
}

/** Left alone, each connection checks its empty queue every millisecond, for ever. */
function stopIdlePolling(queue: RequestQueue): void {
  const schedule = queue.scheduleCheckPendingRequests.bind(queue);
  queue.scheduleCheckPendingRequests = () => {
    if (queue.pending.length > 0) schedule();
  };
}
