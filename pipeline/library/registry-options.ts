import { z } from "zod";
import type { RegistryOptions } from "../../shared/kafka/deployment/options.js";

const text = z.string().optional();
const tokenSource = z.custom<() => string | Promise<string>>((it) => typeof it === "function");

const options = z
  .strictObject({
    url: z.url({ protocol: /^https?$/ }),
    username: text,
    password: text,
    token: z.union([z.string().min(1), tokenSource]).optional(),
    tls: z.strictObject({ ca: text, cert: text, key: text }).optional(),
    headers: z.record(z.string().regex(/^[\w-]+$/), z.string().regex(/^[ -~]*$/)).optional(),
  })
  .refine(({ username, token }) => !(username && token), "give a username or a token, not both")
  .refine(({ tls }) => !tls?.cert === !tls?.key, "tls.cert and tls.key go together")
  .refine(({ tls, url }) => !tls || /^https:/i.test(url), "tls needs an https: address");

/** A URL alone, or with credentials. */
export const registryOptionsSchema: z.ZodType<RegistryOptions> = z.preprocess(
  (given) => (typeof given === "string" ? { url: given } : given),
  options,
);
