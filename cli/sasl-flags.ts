import { InvalidArgumentError, type Option } from "commander";
import { PapersortError } from "../shared/errors.js";
import {
  type BearerSasl,
  isTokenUrl,
  SASL_EXTENSION,
  SASL_MECHANISMS,
  type SaslOptions,
} from "../shared/kafka/client/options.js";
import { operatorFlag } from "./flags.js";
import { optionalSecret, secret } from "./secrets.js";

const PASSWORD = "PAPERSORT_SASL_PASSWORD";
const TOKEN = "PAPERSORT_SASL_TOKEN";

export interface SaslFlags {
  sasl?: SaslOptions["mechanism"];
  saslUser?: string;
  saslTokenUrl?: string;
  saslScope?: string;
  saslExtensions?: Record<string, string>;
}

export function saslFlags(): Option[] {
  return [
    operatorFlag("--sasl <mechanism>", "log in to brokers").choices(SASL_MECHANISMS),
    operatorFlag("--sasl-user <name>", `its password is in ${PASSWORD}[_FILE]`),
    operatorFlag("--sasl-token-url <url>", `for oauthbearer; else set ${TOKEN}[_FILE]`),
    operatorFlag("--sasl-scope <scope>", "to ask of that address"),
    operatorFlag("--sasl-extensions <list>", "NAME=VALUE,… to send with the token").argParser(
      extensionList,
    ),
  ];
}

export function saslOf(flags: SaslFlags): SaslOptions | undefined {
  const { sasl: mechanism, saslUser: username } = flags;
  if (mechanism === "oauthbearer") return bearerOf(flags);
  if (flags.saslTokenUrl || flags.saslScope || flags.saslExtensions) {
    throw usage("--sasl-token-url, --sasl-scope and --sasl-extensions need --sasl oauthbearer.");
  }
  if (!mechanism && !username) return undefined;
  if (!mechanism || !username) throw usage("--sasl and --sasl-user go together; give both.");
  return { mechanism, username, password: secret(PASSWORD) };
}

function bearerOf(flags: SaslFlags): BearerSasl {
  const { saslTokenUrl: tokenUrl, saslUser: clientId, saslScope: scope } = flags;
  const common = { mechanism: "oauthbearer", extensions: flags.saslExtensions } as const;
  if (tokenUrl) {
    if (!isTokenUrl(tokenUrl)) {
      throw usage("--sasl-token-url takes an http or https address, with no credentials in it.");
    }
    if (!clientId) throw usage("--sasl-token-url needs the client's id in --sasl-user.");
    return { ...common, tokenUrl, clientId, clientSecret: secret(PASSWORD), scope };
  }
  if (clientId || scope || !optionalSecret(TOKEN)) {
    throw usage(
      `--sasl oauthbearer needs either --sasl-token-url and --sasl-user, or only a token in ${TOKEN} or ${TOKEN}_FILE.`,
    );
  }
  // Read at each login, since another program may renew the file.
  return { ...common, token: () => secret(TOKEN) };
}

function extensionList(text: string): Record<string, string> {
  const pairs = text.split(",").map((pair): [string, string] => {
    const [name = "", ...rest] = pair.trim().split("=");
    const value = rest.join("=");
    if (SASL_EXTENSION.name.test(name) && SASL_EXTENSION.value.test(value)) return [name, value];
    throw new InvalidArgumentError("Give NAME=VALUE, or several with commas; a name is letters.");
  });
  return Object.fromEntries(pairs);
}

function usage(message: string): PapersortError {
  return new PapersortError("usage", message);
}
