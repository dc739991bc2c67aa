import { brokerRefusal } from "./broker-errors.js";
import { type Authenticator, Encoder, passwordAuthenticators } from "./kafkajs.js";
import type { BearerSasl, SaslOptions } from "./options.js";

const SEPARATOR = "\x01";

/** How kafkajs is to log in, and again whenever the broker's session is about to end. */
export function authenticatorOf(sasl: SaslOptions): Authenticator {
  if (sasl.mechanism === "oauthbearer") return bearer(sasl);
  const authenticator = passwordAuthenticators[sasl.mechanism](sasl);
  // kafkajs rewords every failure as a failed login, even a lost connection.
  return (parts) => {
    let cause: unknown;
    const saslAuthenticate: typeof parts.saslAuthenticate = (step) =>
      parts.saslAuthenticate(step).catch((error) => {
        cause = error;
        throw error;
      });
    const { authenticate } = authenticator({ ...parts, saslAuthenticate });
    return { authenticate: () => authenticate().catch((error) => Promise.reject(cause ?? error)) };
  };
}

/** RFC 7628. A broker refuses a token in its reply, which kafkajs's own version never reads. */
function bearer(sasl: BearerSasl): Authenticator {
  return ({ host, port, saslAuthenticate }) => ({
    async authenticate() {
      const { tokenOf } = await import("./tokens.js");
      const extensions = Object.entries(sasl.extensions ?? {}).map((pair) => pair.join("="));
      const message = ["n,,", `auth=Bearer ${await tokenOf(sasl)}`, ...extensions, "", ""];
      const bytes = new Encoder().writeBytes(Buffer.from(message.join(SEPARATOR))).buffer;
      const reply = await saslAuthenticate({
        request: { encode: async () => bytes },
        // It starts with its length.
        response: { decode: async (raw) => raw.toString("utf8", 4), parse: async (it) => it },
      });
      if (!reply) return;
      const remedy = "check the token's issuer, audience and expiry";
      throw brokerRefusal(`${host}:${port}`, `the token is not accepted (${reply})`, remedy);
    },
  });
}
