import { crc32 } from "node:zlib";
import type { Roll } from "../../shared/model/roll.js";
import type { BatchOptions } from "../options.js";
import { allRows, type TermTable } from "../vectors/term-table.js";
import type { TermSettings } from "../vectors/terms.js";
import type { Vocabulary } from "../vectors/vocabulary.js";
import { type Calibration, calibrate } from "./calibration.js";
import { fitRows } from "./fit.js";
import { bytesOf } from "./model-file.js";

/** A linear model, as `logistic` and `svm` fit it. */
export interface BatchModel {
  vocabulary: Vocabulary;
  /** Column by column, and last the biases. */
  weights: Float32Array;
  options: BatchOptions;
  termSettings: TermSettings;
  labels: string[];
  calibration: Calibration | null;
  /** False if the fit ran out of iterations. */
  converged: boolean;
  version: string;
  roll?: Roll;
}

/** Without `calibrated` an SVM is fitted sooner, and only its labels mean anything. */
export function fitBatchModel(
  table: TermTable,
  termSettings: TermSettings,
  options: BatchOptions,
  calibrated = true,
): BatchModel {
  const { vocabulary, weights, converged } = fitRows(table, allRows(table), options);
  const calibration = options.method === "svm" && calibrated ? calibrate(table, options) : null;
  const { labels } = table;
  const { kinds, hashes, scales } = vocabulary;
  const checksum = [hashes, weights].reduce(
    (sum, part) => crc32(bytesOf(part), sum),
    crc32(JSON.stringify([labels, calibration])),
  );
  const version = `${options.method}-${checksum.toString(16).padStart(8, "0")}`;
  return {
    options,
    termSettings,
    labels,
    calibration,
    converged,
    version,
    vocabulary: { kinds, hashes, scales },
    weights,
  };
}
