import {
  type ErrorCode,
  messageOf,
  optionsIn,
  PapersortError,
  reword,
  systemCodeOf,
} from "../../shared/errors.js";
import { MAX_BODY_BYTES, MEGABYTE } from "../limits.js";

export const STATUS_OF_CODE = {
  input: 400,
  unauthorized: 401,
  forbidden: 403,
  "not-found": 404,
  "method-not-allowed": 405,
  timeout: 408,
  conflict: 409,
  limit: 413,
  "media-type": 415,
  internal: 500,
  unsupported: 501,
  unavailable: 503,
} as const;

export type HttpErrorCode = keyof typeof STATUS_OF_CODE;

/** The place of a fault in a request. */
export interface Place {
  /** A record's field, a query parameter, a header or `body`. */
  field?: string;
  /** The record's place in a list, from 0. */
  index?: number;
}

export interface RouteFacts {
  /** Those of its query. */
  parameters?: string[];
  bodyLimit?: number;
}

export class HttpError extends Error {
  readonly code: HttpErrorCode;
  readonly place: Place;

  constructor(code: HttpErrorCode, message: string, place: Place = {}) {
    super(message);
    this.code = code;
    this.place = place;
  }

  get status(): number {
    return STATUS_OF_CODE[this.code];
  }

  get body(): object {
    return { error: { code: this.code, message: this.message, ...this.place } };
  }
}

const CLIENT_FAULTS: Partial<Record<ErrorCode, HttpErrorCode>> = {
  usage: "input",
  input: "input",
  limit: "limit",
  settings: "conflict",
};

/**
 * A message from below, for a route with these query parameters. A remedy that calls for any other
 * option is left out, since the client cannot follow it.
 */
export function forClient(message: string, parameters: readonly string[] = []): string {
  const [fact = "", ...remedies] = message.replace(/\.$/, "").split("; ");
  const usable = remedies.filter((remedy) =>
    optionsIn(remedy).every((name) => parameters.includes(name)),
  );
  const text = [fact, ...usable].join("; ") + (message.endsWith(".") ? "." : "");
  return reword(text, (name) => `the parameter \`${name}\``);
}

/** What the client is told about any failure of a route. */
export function toHttpError(error: unknown, route: RouteFacts = {}): HttpError {
  const { parameters, bodyLimit = MAX_BODY_BYTES } = route;
  if (error instanceof HttpError) return error;
  if (error instanceof PapersortError) {
    const code = CLIENT_FAULTS[error.code];
    return new HttpError(
      code ?? "unavailable",
      forClient(error.message, parameters),
      code && { field: "body" },
    );
  }
  switch (systemCodeOf(error)) {
    case "FST_ERR_CTP_BODY_TOO_LARGE":
      return new HttpError(
        "limit",
        `The body is larger than the limit of ${bodyLimit / MEGABYTE} MB; send it in parts.`,
        { field: "body" },
      );
    case "FST_ERR_CTP_INVALID_MEDIA_TYPE":
      return wrongMediaType();
    case "ERR_HTTP_REQUEST_TIMEOUT":
      return new HttpError("timeout", "The request took too long to arrive; send it again.");
  }
  if (isMalformedRequest(error)) {
    return new HttpError("input", `The request cannot be read: ${messageOf(error)}.`);
  }
  return new HttpError("internal", "The server failed; its log has the cause.");
}

export function wrongMediaType(): HttpError {
  return new HttpError(
    "media-type",
    "Send the header `Content-Type: application/json`, or `application/x-ndjson` for JSON Lines.",
    { field: "content-type" },
  );
}

/** Fastify marks these with a status, and Node's parser with a code. */
function isMalformedRequest(error: unknown): boolean {
  if (systemCodeOf(error)?.startsWith("HPE_")) return true;
  return error instanceof Error && "statusCode" in error && Number(error.statusCode) < 500;
}
