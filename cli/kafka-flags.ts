import { type Command, InvalidArgumentError, type Option } from "commander";
import { PapersortError } from "../shared/errors.js";
import { parseAddress } from "../shared/kafka/client/options.js";
import {
  DEFAULT_PREFIX,
  type KafkaOptions,
  PREFIX_PATTERN,
} from "../shared/kafka/deployment/options.js";
import { inGroup, operatorFlag } from "./flags.js";
import { wholeNumber } from "./parsers.js";
import { type RegistryFlags, registryFlags, registryOf } from "./registry-flags.js";
import { type SaslFlags, saslFlags, saslOf } from "./sasl-flags.js";
import { readText } from "./secrets.js";

export interface KafkaFlags extends RegistryFlags, SaslFlags {
  brokers?: string[];
  prefix: string;
  tls?: boolean;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
}

export function kafkaFlags(): Option[] {
  return inGroup("Kafka", [
    operatorFlag("--brokers <list>", "host:port of one or more brokers").argParser(brokerList),
    operatorFlag("--prefix <name>", "topics are PREFIX.papers and so on")
      .argParser(prefixName)
      .default(DEFAULT_PREFIX),
    ...registryFlags(),
    operatorFlag("--tls", "connect to brokers with TLS"),
    operatorFlag("--tls-ca <file>", "trust this authority's certificate (PEM)"),
    operatorFlag("--tls-cert <file>", "a client certificate (PEM), with --tls-key"),
    operatorFlag("--tls-key <file>", "that certificate's key (PEM)"),
    ...saslFlags(),
  ]);
}

/** For commands that create missing topics. They give a `TopicLayout`. */
export function layoutFlags(): Option[] {
  return inGroup("Kafka", [
    operatorFlag("--partitions <n>", "of new topics; default 4").argParser(wholeNumber(1, 1000)),
    operatorFlag("--replication <n>", "of new topics; default: the brokers, up to 3").argParser(
      wholeNumber(1, 100),
    ),
  ]);
}

/** For commands that work only on Kafka. */
export function kafkaOptions(flags: KafkaFlags): KafkaOptions {
  const { brokers, prefix } = flags;
  if (!brokers) throw usage("Name a broker, as in --brokers localhost:9092.");
  return { brokers, prefix, tls: tlsOf(flags), sasl: saslOf(flags), registry: registryOf(flags) };
}

/** For commands that work either way. A `--state` on the command line outranks PAPERSORT_BROKERS. */
export function chosenKafka(flags: KafkaFlags, command: Command): KafkaOptions | undefined {
  const isTyped = (name: string) => command.getOptionValueSource(name) === "cli";
  const local = ["state", "model"].find(isTyped);
  if (local && isTyped("brokers")) throw usage(`Give either --${local} or --brokers, not both.`);
  return flags.brokers && !local ? kafkaOptions(flags) : undefined;
}

function tlsOf({ tls, tlsCa, tlsCert, tlsKey }: KafkaFlags): KafkaOptions["tls"] {
  if (!tlsCert !== !tlsKey) throw usage("--tls-cert and --tls-key go together; give both.");
  if (!tls && !tlsCa && !tlsCert) return undefined;
  const [ca, cert, key] = [tlsCa, tlsCert, tlsKey].map((file) =>
    file ? readText(file) : undefined,
  );
  return { ca, cert, key };
}

function brokerList(text: string): string[] {
  const brokers = text.split(",").map((broker) => broker.trim());
  if (brokers.every(parseAddress)) return brokers;
  throw new InvalidArgumentError("Give host:port, or several with commas between.");
}

function prefixName(text: string): string {
  if (PREFIX_PATTERN.test(text)) return text;
  throw new InvalidArgumentError("Use up to 200 letters, digits, dots, dashes and underscores.");
}

function usage(message: string): PapersortError {
  return new PapersortError("usage", message);
}
