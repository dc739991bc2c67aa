import { Option } from "commander";
import {
  DEFAULT_SPLIT,
  FEATURE_SETS,
  type FeatureSet,
  type SplitOptions,
} from "../analysis/options.js";
import { nonEmpty, numberBetween } from "./parsers.js";

export interface SplitFlags extends SplitOptions {
  test?: string[];
}

export function splitFlags(): Option[] {
  return [
    new Option("--test <file>", "the papers to test on; repeat it for more files")
      .argParser((file, earlier: string[] = []) => [...earlier, nonEmpty(file)])
      .conflicts("split"),
    new Option("--split <share>", "without --test, the share to learn from")
      .argParser(numberBetween(0.01, 0.99))
      .default(DEFAULT_SPLIT),
  ];
}

export function featuresFlag(usual: FeatureSet): Option {
  const description = `words of title and abstract, or all kinds of feature; default ${usual}`;
  return new Option("--features <set>", description).choices(FEATURE_SETS);
}

export function stopWordsFlag(): Option {
  return new Option("--stop-words <file>", "words to leave out besides the built-in ones");
}

export const parseCost = numberBetween(1e-6, 1e6);

/** Values with commas, each read by `parse`. Giving the flag again adds to them. */
export function several<Value>(parse: (text: string) => Value) {
  return (text: string, earlier: Value[] = []): Value[] => [
    ...new Set([...earlier, ...text.split(",").map(parse)]),
  ];
}
