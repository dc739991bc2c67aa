import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Labeller } from "../../pipeline/engine/labeller.js";
import type { Activity } from "../activity/activity.js";
import type { Backend } from "../backend.js";
import { HttpError } from "../http/errors.js";
import type { Waiting } from "./waiting.js";

/** What the routes work with. */
export interface Parts {
  backend: Backend;
  labeller: Labeller;
  activity: Activity;
  waiting: Waiting;
  /** Aborts when the server begins to close. */
  closing: AbortSignal;
}

export interface Call<Query> {
  query: Query;
  body: Buffer;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** Both the server and /openapi.json are made from these, so the two cannot differ. */
export interface Route<Query extends z.ZodObject = z.ZodObject> {
  name: string;
  method: "GET" | "POST" | "DELETE";
  /** With `{name}` for a parameter. */
  path: string;
  summary: string;
  /** Needs no token. */
  isOpen?: boolean;
  /** Without it, the query is ignored. */
  query?: Query;
  body?: z.ZodType | "file";
  /** In bytes, where it is not the usual one. */
  bodyLimit?: number;
  /** The media type of the answer, unless it is JSON. */
  produces?: string;
  answer?: z.ZodType;
  handle(call: Call<z.output<Query>>): unknown;
}

export function route<Query extends z.ZodObject>(definition: Route<Query>): Route {
  return definition;
}

/** What stood for the `{name}` of the route's path. */
export function pathValue(request: FastifyRequest): string {
  return (request.params as Record<string, string>)["*"]!;
}

/** Refuses on Kafka, where `instead` is the way. */
export function localOf({ local }: Backend, what: string, instead: string) {
  if (local) return local;
  throw new HttpError("unsupported", `On Kafka this server cannot ${what}; ${instead}.`);
}

/** A name with no value, as in `?explain`, is true. */
export const trueOrFalse = z.stringbool({
  truthy: ["true", "1", ""],
  falsy: ["false", "0"],
  error: "must be true or false",
});

export const text = z
  .string({ error: "must be given once" })
  .min(1, { error: "must not be empty" });

export function wholeNumber(min: number, max: number) {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]) {
  return z.enum(choices, { error: `must be one of ${choices.join(", ")}` });
}

export function checkQuery(schema: z.ZodObject, query: unknown): Record<string, unknown> {
  const checked = schema.safeParse(query);
  if (checked.success) return checked.data;
  const issue = checked.error.issues[0]!;
  const isUnknown = issue.code === "unrecognized_keys";
  const field = String(isUnknown ? issue.keys[0] : issue.path[0]);
  const known = Object.keys(schema.shape).join(", ");
  const fault = isUnknown ? `is unknown; this route takes ${known}` : issue.message;
  throw new HttpError("input", `The parameter "${field}" ${fault}.`, { field });
}
