import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIPv4 } from "node:net";
import { PapersortError } from "../../shared/errors.js";
import { HttpError } from "./errors.js";

/** Gives the refusal, if there is one. An open route holds nothing of the user's. */
export type Guard = (headers: IncomingHttpHeaders, isOpen: boolean) => HttpError | undefined;

/** Judged by spelling alone: what a name resolves to is up to whoever owns the name. */
export function isLoopback(host: string): boolean {
  const name = host.toLowerCase().replace(/^\[(.*)\]$/, "$1");
  return name === "localhost" || name === "::1" || (isIPv4(name) && name.startsWith("127."));
}

/** Refuses to serve other machines without a token. */
export function guardFor(host: string, token: string | undefined): Guard {
  if (token !== undefined) return tokenGuard(token);
  if (isLoopback(host)) return sameSiteGuard;
  throw new PapersortError(
    "usage",
    `Serving on ${host} lets other machines in, so it needs a token; set PAPERSORT_TOKEN to a long random secret.`,
  );
}

/** No browser adds a bearer token by itself, so it also keeps other sites' pages out. */
function tokenGuard(token: string): Guard {
  if (!/^[\x21-\x7e]+$/.test(token)) {
    throw new PapersortError(
      "usage",
      "PAPERSORT_TOKEN is empty or does not fit in an HTTP header; use ASCII letters, digits and signs, without spaces.",
    );
  }
  const digestOf = (text: string) => createHash("sha256").update(text).digest();
  const expected = digestOf(token);
  return ({ authorization = "" }, isOpen) => {
    const given = /^bearer +(\S+)$/i.exec(authorization)?.[1];
    if (isOpen || (given && timingSafeEqual(digestOf(given), expected))) return undefined;
    const fault = given ? "The token is wrong" : "This server needs a token";
    const remedy = "send its PAPERSORT_TOKEN as `Authorization: Bearer TOKEN`";
    return new HttpError("unauthorized", `${fault}; ${remedy}.`, { field: "authorization" });
  };
}

/** A page of another site can reach loopback directly, or under a name of its own that leads here. */
const sameSiteGuard: Guard = (headers, isOpen) => {
  const { host = "", origin } = headers;
  if (!isLoopback(host.replace(/:\d*$/, ""))) {
    const remedy = "use localhost, or set PAPERSORT_TOKEN to serve under other names";
    return forbidden(`This server answers only to loopback names; ${remedy}.`, "host");
  }
  if (isOpen) return undefined;
  // Images and scripts are fetched without an Origin, and could hold the event stream open.
  const isEmbedded = headers["sec-fetch-mode"] === "no-cors";
  const isForeign =
    origin === undefined
      ? isEmbedded && headers["sec-fetch-site"] !== "same-origin"
      : origin.toLowerCase() !== `http://${host.toLowerCase()}`;
  if (!isForeign) return undefined;
  return forbidden(
    "Pages of other sites may not use this server; call it from a program.",
    "origin",
  );
};

function forbidden(message: string, field: string): HttpError {
  return new HttpError("forbidden", message, { field });
}
