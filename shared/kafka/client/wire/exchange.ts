import { type Broker, createErrorFromCode, Decoder, type Encoder } from "../kafkajs.js";

export interface Api {
  apiKey: number;
  apiVersion: number;
  apiName: string;
}

/** What a broker's answer says about its quota. kafkajs holds back the socket's next request. */
export interface Throttle {
  throttleMs: number;
}

/** Sends a request that kafkajs lacks, or whose answer it reads wrongly. */
export async function exchange<Answer>(
  broker: Broker,
  api: Api,
  body: Encoder,
  read: (decoder: Decoder, throttle: Throttle) => Answer,
): Promise<Answer> {
  const decode = async (payload: Buffer) => {
    const throttle = { throttleMs: 0 };
    const answer = read(new Decoder(payload), throttle);
    return { answer, clientSideThrottleTime: throttle.throttleMs };
  };
  const { answer } = await broker.connectionPool.send({
    request: { ...api, encode: async () => body },
    response: { decode, parse: async (it) => it },
  });
  return answer;
}

export function failOn(errorCode: number): void {
  if (errorCode !== 0) throw createErrorFromCode(errorCode);
}

export function skipTaggedFields(decoder: Decoder): void {
  for (let fields = decoder.readUVarInt(); fields > 0; fields--) {
    decoder.readUVarInt();
    decoder.forward(decoder.readUVarInt());
  }
}

/** An array of structures in a flexible version, each of which ends in tagged fields. */
export function readStructs<Item>(decoder: Decoder, read: () => Item): Item[] {
  return Array.from({ length: Math.max(0, decoder.readUVarInt() - 1) }, () => {
    const item = read();
    skipTaggedFields(decoder);
    return item;
  });
}
