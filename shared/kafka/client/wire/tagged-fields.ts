import type { Decoder } from "../kafkajs.js";

export function skipTaggedFields(decoder: Decoder): void {
  for (let fields = decoder.readUVarInt(); fields > 0; fields--) {
    decoder.readUVarInt();
    decoder.forward(decoder.readUVarInt());
  }
}
