import { InvalidArgumentError, type Option } from "commander";
import { PapersortError } from "../shared/errors.js";
import type { RegistryOptions } from "../shared/kafka/deployment/options.js";
import { operatorFlag } from "./flags.js";
import { optionalSecret, readText, secret } from "./secrets.js";

const TOKEN = "PAPERSORT_REGISTRY_TOKEN";

export interface RegistryFlags {
  registry?: string;
  registryUser?: string;
  registryCa?: string;
  registryCert?: string;
  registryKey?: string;
  registryHeaders?: Record<string, string>;
}

export function registryFlags(): Option[] {
  return [
    operatorFlag("--registry <url>", "a Schema Registry; records then travel as Avro"),
    operatorFlag("--registry-user <name>", "its password is in PAPERSORT_REGISTRY_PASSWORD[_FILE]"),
    operatorFlag("--registry-ca <file>", "trust this authority for the registry (PEM)"),
    operatorFlag("--registry-cert <file>", "a client certificate (PEM), with --registry-key"),
    operatorFlag("--registry-key <file>", "that certificate's key (PEM)"),
    operatorFlag("--registry-headers <list>", "NAME=VALUE,… to send to the registry").argParser(
      headerList,
    ),
  ];
}

export function registryOf(flags: RegistryFlags): RegistryOptions | undefined {
  const { registry: url, registryUser: username, registryHeaders: headers } = flags;
  if (!url) return undefined;
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol)) {
    throw usage("--registry takes a URL, such as http://localhost:8081.");
  }
  if (parsed.username || parsed.password) {
    throw usage(
      "Keep credentials out of --registry; use --registry-user and PAPERSORT_REGISTRY_PASSWORD.",
    );
  }
  const first = optionalSecret(TOKEN);
  // A file is read for each request, so that its token can be renewed under a running service.
  const token = process.env[`${TOKEN}_FILE`] ? () => optionalSecret(TOKEN) ?? "" : first;
  if (token && username) throw usage(`Give either --registry-user or ${TOKEN}, not both.`);
  const password = username && secret("PAPERSORT_REGISTRY_PASSWORD");
  return { url, username, password, token, tls: tlsOf(flags, parsed), headers };
}

function tlsOf(flags: RegistryFlags, { protocol }: URL): RegistryOptions["tls"] {
  const files = [flags.registryCa, flags.registryCert, flags.registryKey];
  if (!files.some(Boolean)) return undefined;
  if (!flags.registryCert !== !flags.registryKey) {
    throw usage("--registry-cert and --registry-key go together; give both.");
  }
  if (protocol !== "https:") throw usage("Certificates need a --registry that starts with https:.");
  const [ca, cert, key] = files.map((file) => (file ? readText(file) : undefined));
  return { ca, cert, key };
}

function headerList(text: string): Record<string, string> {
  const entries = text.split(",").map((header) => {
    const [, name, value] = /^([\w-]+)=([ -~]*)$/.exec(header.trim()) ?? [];
    if (!name) throw new InvalidArgumentError("Give NAME=VALUE, or several with commas between.");
    return [name, value];
  });
  return Object.fromEntries(entries);
}

function usage(message: string): PapersortError {
  return new PapersortError("usage", message);
}
