import { readFileSync } from "node:fs";
import { z } from "zod";
import { packageFile } from "../../shared/package-file.js";
import { MAX_BODY_BYTES, MAX_RECORDS, MEGABYTE } from "../limits.js";
import type { Route } from "./route.js";
import { failure, papers, records, SHAPES } from "./schemas.js";

const uriOf = (id: string) => `#/components/schemas/${id}`;

export function openApiDocument(routes: readonly Route[]): object {
  const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operation(route) };
  }
  return {
    openapi: "3.1.0",
    info: {
      title: "papersort",
      version,
      description: `A body holds at most ${MAX_BODY_BYTES / MEGABYTE} MB and ${MAX_RECORDS} records.`,
    },
    // The token is needed when the server was started with one.
    security: [{ token: [] }, {}],
    paths,
    components: {
      schemas: namedSchemas(),
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
    },
  };
}

function namedSchemas(): object {
  // Described as input, objects stay open to the fields that later releases add.
  const { schemas } = z.toJSONSchema(SHAPES, { uri: uriOf, io: "input" });
  const entries = Object.entries(schemas);
  return Object.fromEntries(entries.map(([id, { $id, $schema, ...schema }]) => [id, schema]));
}

function operation(route: Route): object {
  const { name, summary, isOpen, body, answer, produces = "application/json" } = route;
  return {
    operationId: name,
    summary,
    security: isOpen ? [] : undefined,
    parameters: [...pathParameters(route), ...queryParameters(route)],
    requestBody: body && { required: true, content: bodyContent(body) },
    responses: {
      200: { description: answer?.description ?? summary, content: { [produces]: media(answer) } },
      default: {
        description: failure.description,
        content: { "application/json": media(failure) },
      },
    },
  };
}

function bodyContent(body: NonNullable<Route["body"]>): object {
  if (body === "file") return { "application/octet-stream": {} };
  const takesLines = body === papers || body === records;
  return { "application/json": media(body), ...(takesLines && { "application/x-ndjson": {} }) };
}

function media(shape: z.ZodType | undefined): object {
  return shape ? { schema: { $ref: uriOf(SHAPES.get(shape)!.id) } } : {};
}

function pathParameters({ path }: Route): object[] {
  return Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
}

function queryParameters({ query }: Route): object[] {
  return Object.entries(query?.shape ?? {}).map(([name, shape]) => {
    const { $schema, description, ...schema } = z.toJSONSchema(shape);
    return { name, in: "query", description, schema };
  });
}
