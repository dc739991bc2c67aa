import { z } from "zod";
import {
  parseAddress,
  type SaslOptions,
  type TlsOptions,
} from "../../shared/kafka/client/options.js";
import {
  DEFAULT_PREFIX,
  PREFIX_PATTERN,
  type RegistryOptions,
} from "../../shared/kafka/deployment/options.js";
import { callback, checkOptions } from "./options.js";
import { registryOptionsSchema } from "./registry-options.js";
import { saslOptionsSchema } from "./sasl-options.js";
import type { Stream } from "./stream.js";

export interface ConnectOptions {
  /** Each as `host:port`. */
  brokers: string[];
  /** Topics are `PREFIX.papers` and so on. Default `papersort`. */
  prefix?: string;
  /** For topics that `publish` has to create. */
  partitions?: number;
  replication?: number;
  /** Makes a new deployment learn all of a paper's labels. Writing to any other is then refused. */
  multiLabel?: boolean;
  tls?: boolean | TlsOptions;
  sasl?: SaslOptions;
  /** A Schema Registry's URL, alone or with credentials. Records then travel as Avro. */
  registry?: string | RegistryOptions;
  /** Hears of outages that are being waited out, and of events that expired unread. */
  onWarning?: (message: string) => void;
}

const text = z.string().optional();

const connectOptionsSchema = z.strictObject({
  brokers: z.array(z.string().refine(parseAddress, "expected host:port")).min(1),
  prefix: z.string().regex(PREFIX_PATTERN).default(DEFAULT_PREFIX),
  partitions: z.int().min(1).optional(),
  replication: z.int().min(1).optional(),
  multiLabel: z.boolean().optional(),
  tls: z.union([z.boolean(), z.strictObject({ ca: text, cert: text, key: text })]).optional(),
  sasl: saslOptionsSchema.optional(),
  registry: registryOptionsSchema.optional(),
  onWarning: callback<(message: string) => void>(),
});

/** Connects to a deployment on Kafka. It fails if no broker answers. */
export async function connect(options: ConnectOptions): Promise<Stream> {
  const checked = checkOptions(connectOptionsSchema, options, "connect");
  const { brokers, prefix, sasl, tls, registry } = checked;
  const { partitions, replication, multiLabel, onWarning } = checked;
  const kafka = {
    brokers,
    prefix,
    sasl,
    tls: tls === true ? {} : tls || undefined,
    registry,
  };
  // Loaded here, so that a program that only calls `open` never loads the Kafka client.
  const { KafkaStream } = await import("./kafka-stream.js");
  const wanted = { layout: { partitions, replication }, requested: { multiLabel } };
  return KafkaStream.connect(kafka, wanted, onWarning);
}
