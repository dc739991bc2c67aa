import { statSync } from "node:fs";
import { packageFile } from "../shared/package-file.js";

export const STARTER_MODELS = ["fields", "disciplines"];

/** The file that `--model` names: a path, or else a starter model. */
export function modelPath(fileOrName: string): string {
  if (!STARTER_MODELS.includes(fileOrName)) return fileOrName;
  const isFile = statSync(fileOrName, { throwIfNoEntry: false })?.isFile();
  return isFile ? fileOrName : packageFile(`models/${fileOrName}.model`);
}
