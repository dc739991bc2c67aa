import { z } from "zod";
import {
  isTokenUrl,
  PASSWORD_MECHANISMS,
  SASL_EXTENSION,
  type SaslOptions,
} from "../../shared/kafka/client/options.js";

const tokenSource = z.custom<() => string | Promise<string>>((it) => typeof it === "function");

const password = z.strictObject({
  mechanism: z.enum(PASSWORD_MECHANISMS),
  username: z.string(),
  password: z.string(),
});

const bearer = z
  .strictObject({
    mechanism: z.literal("oauthbearer"),
    token: z.union([z.string().min(1), tokenSource]).optional(),
    tokenUrl: z.string().refine(isTokenUrl, "expected an address without credentials").optional(),
    clientId: z.string().optional(),
    clientSecret: z.string().optional(),
    scope: z.string().optional(),
    extensions: z
      .record(z.string().regex(SASL_EXTENSION.name), z.string().regex(SASL_EXTENSION.value))
      .optional(),
  })
  .transform(({ token, tokenUrl, clientId, clientSecret, scope, ...common }, context) => {
    if (token && !tokenUrl) return { ...common, token };
    if (!token && tokenUrl && clientId && clientSecret) {
      return { ...common, tokenUrl, clientId, clientSecret, scope };
    }
    context.addIssue("give either token, or tokenUrl, clientId and clientSecret");
    return z.NEVER;
  });

export const saslOptionsSchema: z.ZodType<SaslOptions> = z.discriminatedUnion("mechanism", [
  password,
  bearer,
]);
