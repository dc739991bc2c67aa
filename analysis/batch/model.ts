import { crc32 } from "node:zlib";
import type { BatchOptions } from "../options.js";
import { allRows, type TermTable } from "../vectors/term-table.js";
import type { TermSettings } from "../vectors/terms.js";
import type { Vocabulary } from "../vectors/vocabulary.js";
import { calibrate } from "./calibration.js";
import { fitRows } from "./fit.js";
import { bytesOf } from "./model-file.js";

/** A linear model. The softmax of its scores is its confidence. */
export interface BatchModel {
  vocabulary: Vocabulary;
  /** Column by column, and last the biases. */
  weights: Float32Array;
  options: BatchOptions;
  termSettings: TermSettings;
  labels: string[];
  /** False if the fit ran out of iterations. */
  converged: boolean;
  version: string;
}

/** Without `calibrated` an SVM is fitted sooner, and only its labels mean anything. */
export function fitBatchModel(
  table: TermTable,
  termSettings: TermSettings,
  options: BatchOptions,
  calibrated = true,
): BatchModel {
  const { vocabulary, weights, converged } = fitRows(table, allRows(table), options);
  if (options.method === "svm" && calibrated) {
    const sharpness = calibrate(table, options);
    for (let i = 0; i < weights.length; i++) weights[i]! *= sharpness;
  }
  const { labels } = table;
  const { kinds, hashes, scales } = vocabulary;
  const checksum = [hashes, weights].reduce(
    (sum, part) => crc32(bytesOf(part), sum),
    crc32(JSON.stringify(labels)),
  );
  const version = `${options.method}-${checksum.toString(16).padStart(8, "0")}`;
  return {
    options,
    termSettings,
    labels,
    converged,
    version,
    vocabulary: { kinds, hashes, scales },
    weights,
  };
}
