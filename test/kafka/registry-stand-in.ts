import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

const CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";

export interface TestRegistry {
  url: string;
  /** Stand-in only: answers every request with this status while set. */
  failWith?: number;
  failures: number;
  register(subject: string, schema: object, more?: object): Promise<number>;
  schemaOf(id: number): Promise<object>;
}

/** A real registry, if PAPERSORT_TEST_REGISTRY names one. */
export const realRegistry = process.env.PAPERSORT_TEST_REGISTRY;

/** The real registry if there is one, or else a stand-in for the three calls that papersort makes. */
export async function testRegistry(credentials?: string): Promise<TestRegistry> {
  const authorization = credentials && `Basic ${Buffer.from(credentials).toString("base64")}`;
  const call = async (path: string, body?: object) => {
    const headers = { "content-type": CONTENT_TYPE, ...(authorization && { authorization }) };
    const method = body ? "POST" : "GET";
    return (
      await fetch(registry.url + path, { method, headers, body: JSON.stringify(body) })
    ).json();
  };
  const registry: TestRegistry = {
    url: realRegistry,
    failures: 0,
    register: async (subject, schema, more) =>
      (await call(`/subjects/${subject}/versions`, { schema: JSON.stringify(schema), ...more })).id,
    schemaOf: async (id) => JSON.parse((await call(`/schemas/ids/${id}`)).schema),
  };
  registry.url ??= await serve(registry, authorization);
  return registry;
}

async function serve(registry: TestRegistry, authorization: string | undefined): Promise<string> {
  const schemas: string[] = [];
  const subjects = new Map<string, number[]>();

  function answer(method: string, path: string, body: string): [number, object] {
    const [root, name, part, version] = path.split("/").slice(1).map(decodeURIComponent);
    if (method === "POST" && root === "subjects" && part === "versions") {
      if (!schemas.includes(body)) schemas.push(body);
      const id = schemas.indexOf(body) + 1;
      subjects.set(name, [...new Set([...(subjects.get(name) ?? []), id])]);
      return [200, { id }];
    }
    const id = root === "schemas" ? Number(part) : subjects.get(name)?.[Number(version) - 1];
    if (schemas[id - 1]) return [200, { id, ...JSON.parse(schemas[id - 1]) }];
    return [404, { error_code: root === "schemas" ? 40403 : 40401, message: "Not found" }];
  }

  const server = createServer(async (request, response) => {
    const body = await text(request);
    const send = (status: number, content: object) =>
      response.writeHead(status, { "content-type": CONTENT_TYPE }).end(JSON.stringify(content));
    if (registry.failWith) {
      registry.failures++;
      // As a proxy in front of a dead registry would: no error code of the registry's own.
      send(registry.failWith, {});
    } else if (request.headers.authorization !== authorization) {
      send(401, { error_code: 401, message: "Unauthorized" });
    } else {
      send(...answer(request.method, request.url.split("?")[0], body));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
