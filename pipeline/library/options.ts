import { z } from "zod";
import { METHODS } from "../../services/classifier/options.js";
import { PapersortError } from "../../shared/errors.js";
import {
  HASH_BITS,
  MAX_DIMENSIONS,
  MAX_PROJECT_DENSITY,
  OMISSIONS,
  type RequestedSettings,
} from "../../shared/settings.js";
import { TAXONOMIES } from "../../shared/taxonomy.js";
import type { StartOptions, StateOptions } from "../engine/options.js";
import { type GivenLabels, readDeclaredLabels } from "../reading/declared-labels.js";
import type { Records } from "../reading/input.js";

/** A schema for each key, so that the compiler tells when a new option has none. */
export type ShapeOf<Options> = { [Key in keyof Options]-?: z.ZodType<Options[Key] | undefined> };

export function callback<Listener>() {
  return z.custom<Listener>((it) => typeof it === "function", "expected a function").optional();
}

export const requestedSettingsSchema = z.strictObject({
  taxonomy: z.enum(TAXONOMIES).optional(),
  hashBits: z.int().min(HASH_BITS.min).max(HASH_BITS.max).optional(),
  project: z.int().min(1).max(MAX_DIMENSIONS).optional(),
  projectDensity: z.int().min(1).max(MAX_PROJECT_DENSITY).optional(),
  without: z.array(z.enum(OMISSIONS)).optional(),
  multiLabel: z.boolean().optional(),
} satisfies ShapeOf<RequestedSettings>);

/** `StartOptions` as a program gives them. */
export interface GivenStart extends Omit<StartOptions, "labels"> {
  /** Labels that exist before any paper has them, or the path of a table of them. */
  labels?: GivenLabels;
}

const declaredLabel = z.strictObject({ label: z.string(), description: z.string().optional() });

export const startOptionsSchema = z.strictObject({
  labels: z.union([z.string().min(1), z.array(z.union([z.string(), declaredLabel]))]).optional(),
  from: z.string().min(1).optional(),
} satisfies ShapeOf<GivenStart>);

export async function readStart({ labels, from }: GivenStart) {
  return { from, labels: labels === undefined ? undefined : await readDeclaredLabels(labels) };
}

export const stateOptionsSchema = z.strictObject({
  ...requestedSettingsSchema.shape,
  ...startOptionsSchema.shape,
  state: z.string().min(1).optional(),
} satisfies ShapeOf<Omit<StateOptions, "labels"> & GivenStart>);

export const classifyOptionsSchema = z.strictObject({
  method: z.enum(METHODS).optional(),
  top: z.int().min(1).optional(),
  minConfidence: z.number().min(0).max(1).optional(),
  explain: z.boolean().optional(),
});

/** Checks the options of the library function `call`, and refuses unknown keys. */
export function checkOptions<Options>(
  schema: z.ZodType<Options>,
  options: unknown,
  call: string,
): Options {
  const checked = schema.safeParse(options);
  if (checked.success) return checked.data;
  const { path, message } = checked.error.issues[0]!;
  const place = path.length > 0 ? `option "${path.join(".")}"` : "options";
  throw new PapersortError("usage", `Wrong ${place} of ${call}(): ${message}.`);
}

export function isIterable(value: unknown): value is Records {
  if (typeof value !== "object" || value === null) return false;
  return Symbol.iterator in value || Symbol.asyncIterator in value;
}
