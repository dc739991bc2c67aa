import { z } from "zod";
import { messageOf, option, PapersortError } from "../../errors.js";
import type { BearerSasl, ClientCredentials } from "./options.js";
import { Outage } from "./outage.js";

const TIMEOUT_MS = 8000;
const DEFAULT_LIFETIME_SECONDS = 60;
/** A token is replaced when this share of its life is over. */
const RENEW_AT = 0.5;
const BEARER_TOKEN = /^[\w.~+/-]+=*$/;

const grantSchema = z.object({
  access_token: z.string(),
  expires_in: z.coerce.number().positive().catch(DEFAULT_LIFETIME_SECONDS),
});

/** All connections share a token, and the request for it. */
const grants = new WeakMap<ClientCredentials, { token: Promise<string>; renewAt: number }>();

/** A token for one login. */
export async function tokenOf(sasl: BearerSasl): Promise<string> {
  const token = "tokenUrl" in sasl ? await grantedToken(sasl) : await givenToken(sasl.token);
  if (typeof token === "string" && BEARER_TOKEN.test(token.trim())) return token.trim();
  throw new PapersortError(
    "usage",
    `The token for ${option("sasl")} is empty or malformed; give the token alone, without "Bearer".`,
  );
}

async function givenToken(token: string | (() => string | Promise<string>)): Promise<unknown> {
  try {
    return typeof token === "string" ? token : await token();
  } catch (error) {
    throw new Outage(`No token could be had for the brokers: ${messageOf(error)}`);
  }
}

function grantedToken(client: ClientCredentials): Promise<string> {
  const held = grants.get(client);
  if (held && Date.now() < held.renewAt) return held.token;
  const askedAt = Date.now();
  const grant = {
    renewAt: Number.POSITIVE_INFINITY,
    token: requestGrant(client).then(({ access_token, expires_in }) => {
      grant.renewAt = askedAt + expires_in * 1000 * RENEW_AT;
      return access_token;
    }),
  };
  grants.set(client, grant);
  grant.token.catch(() => grants.delete(client));
  return grant.token;
}

/** OAuth 2's client credentials grant (RFC 6749, section 4.4). */
async function requestGrant({ tokenUrl, clientId, clientSecret, scope }: ClientCredentials) {
  const name = `The token endpoint ${tokenUrl}`;
  const login = [clientId, clientSecret].map(encodeURIComponent).join(":");
  const unreachable = (error: Error) => {
    throw new Outage(`${name} cannot be reached (${messageOf(error.cause ?? error)}).`);
  };
  const response = await fetch(tokenUrl, {
    method: "POST",
    headers: { authorization: `Basic ${btoa(login)}`, accept: "application/json" },
    body: new URLSearchParams({ grant_type: "client_credentials", ...(scope && { scope }) }),
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(unreachable);
  const text = await response.text().catch(unreachable);
  const { status } = response;
  if (status >= 500 || status === 408 || status === 429) {
    throw new Outage(`${name} answered with status ${status}.`);
  }
  const grant = grantSchema.safeParse(parseJson(text));
  if (response.ok && grant.success) return grant.data;
  throw new PapersortError(
    "unavailable",
    `${name} gave no token (status ${status}); check ${option("sasl.tokenUrl")}, the client's id and secret, and ${option("sasl.scope")}.`,
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
