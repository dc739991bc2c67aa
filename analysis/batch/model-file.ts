import { BATCH_MODEL_FILE } from "../../pipeline/engine/models.js";
import { seal, unseal } from "../../shared/envelope.js";
import { option, PapersortError } from "../../shared/errors.js";
import { rollFromBytes } from "../../shared/model/roll.js";
import { reconcileSettings } from "../../shared/settings.js";
import type { BatchModel } from "./model.js";

/**
 * The header holds all but the arrays, and any roll in base64. The body, little-endian:
 *
 *     | hashes: u32 … | scales: f32 … | weights: f32 … | kinds: u8 … |
 */
type Header = Omit<BatchModel, "vocabulary" | "weights" | "roll"> & {
  columns: number;
  roll?: string;
};

export function encodeBatchModel({
  vocabulary,
  weights,
  roll,
  ...description
}: BatchModel): Buffer {
  const { hashes, scales, kinds } = vocabulary;
  const header: Header = { ...description, columns: kinds.length };
  if (roll) header.roll = Buffer.from(bytesOf(roll)).toString("base64");
  return seal(BATCH_MODEL_FILE, header, [hashes, scales, weights, kinds].map(bytesOf));
}

/** `name` names the file in errors. The arrays are in memory that threads share. */
export function decodeBatchModel(bytes: Uint8Array, name: string): BatchModel {
  const what = `The model file ${name}`;
  const remedy = `copy it again, or make one with ${option("save")} of \`papersort evaluate\``;
  const { header, body } = unseal<Header>(BATCH_MODEL_FILE, bytes, what, remedy);
  const { columns, roll, ...description } = header;
  reconcileSettings(description.termSettings.settings, {}, what);
  const weightCount = (columns + 1) * description.labels.length;
  if (body.length !== 9 * columns + 4 * weightCount) {
    throw new PapersortError("damaged", `${what} is not as long as it says; ${remedy}.`);
  }
  const memory = new SharedArrayBuffer(body.length);
  new Uint8Array(memory).set(body);
  const vocabulary = {
    hashes: new Uint32Array(memory, 0, columns),
    scales: new Float32Array(memory, 4 * columns, columns),
    kinds: new Uint8Array(memory, body.length - columns),
  };
  const weights = new Float32Array(memory, 8 * columns, weightCount);
  const listed = roll === undefined ? {} : { roll: rollFromBytes(Buffer.from(roll, "base64")) };
  return { ...description, vocabulary, weights, ...listed };
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
