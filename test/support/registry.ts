import avro from "avsc";
import { inject } from "vitest";

/** The run's one Apicurio Registry. Tests keep apart by their subjects' prefixes. */
export async function sharedRegistry() {
  const { url, error } = await (await fetch(inject("registryOnDemand"))).json();
  if (error) throw new Error(error);

  async function call(method: string, path: string, body?: object) {
    const headers = { "content-type": "application/vnd.schemaregistry.v1+json" };
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response.json();
  }
  const register = async (subject: string, schema: unknown, more?: object): Promise<number> => {
    const body = { schema: JSON.stringify(schema), ...more };
    return (await call("POST", `/subjects/${subject}/versions`, body)).id;
  };
  return {
    url: url as string,
    register,
    schemaOf: async (id: number) => JSON.parse((await call("GET", `/schemas/ids/${id}`)).schema),
    setCompatibility: (subject: string, compatibility: string) =>
      call("PUT", `/config/${subject}`, { compatibility }),
    /** Registers a schema, and gives a value of it as Confluent's serializers would write it. */
    framed: async (subject: string, schema: unknown, value: unknown) =>
      frame(await register(subject, schema), encode(schema, value)),
  };
}

export function frame(id: number, payload: Buffer | string = ""): Buffer {
  const head = Buffer.alloc(5);
  head.writeInt32BE(id, 1);
  return Buffer.concat([head, Buffer.from(payload)]);
}

export function encode(schema, value): Buffer {
  return avro.Type.forSchema(schema).toBuffer(value);
}

export function avroRecord(name: string, types: Record<string, unknown>) {
  const fields = Object.entries(types).map(([name, type]) => ({ name, type }));
  return { type: "record", name, fields };
}
