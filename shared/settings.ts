import { option, PapersortError } from "./errors.js";
import { KINDS } from "./features.js";
import { checkVersion, FORMAT_VERSIONS } from "./formats.js";
import { compareText, foldLabel } from "./paper.js";
import type { Taxonomy } from "./taxonomy.js";

/** The version of cleaning, stop words, names and kinds. Hashes cannot be migrated between two. */
export const RECIPE = FORMAT_VERSIONS.recipe;

export const HASH_BITS = { min: 8, max: 32 } as const;
export const MAX_DIMENSIONS = 10_000_000;
export const MAX_PROJECT_DENSITY = 64;

/** What a model can do without: any kind of feature, and the meaning table. */
export const OMISSIONS = [...KINDS, "meaning"] as const;
export type Omission = (typeof OMISSIONS)[number];

/** Everything that decides which features and labels a record gives, and how they are read. */
export interface FeatureSettings {
  recipe: number;
  /** `auto` follows each record's format. */
  taxonomy: Taxonomy | "auto";
  hashBits: number;
  /** Dimensions to project to, or null for no projection. */
  project: number | null;
  /** Dimensions that each feature goes to. */
  projectDensity: number;
  without: Omission[];
  /** Learns all of a paper's labels, and answers with a set. */
  multiLabel?: true;
}

/** What a user asked for. Whatever is left out comes from the state, or from the defaults. */
export interface RequestedSettings {
  taxonomy?: Taxonomy;
  hashBits?: number;
  project?: number;
  projectDensity?: number;
  without?: Omission[];
  multiLabel?: boolean;
}

export const DEFAULT_SETTINGS: FeatureSettings = {
  recipe: RECIPE,
  taxonomy: "auto",
  hashBits: 32,
  project: null,
  projectDensity: 1,
  without: [],
};

const CHOICES = [
  "taxonomy",
  "hashBits",
  "project",
  "projectDensity",
  "without",
  "multiLabel",
] as const;

export function newSettings(requested: RequestedSettings = {}): FeatureSettings {
  return {
    recipe: RECIPE,
    taxonomy: requested.taxonomy ?? DEFAULT_SETTINGS.taxonomy,
    hashBits: requested.hashBits ?? DEFAULT_SETTINGS.hashBits,
    project: requested.project ?? DEFAULT_SETTINGS.project,
    projectDensity: requested.projectDensity ?? DEFAULT_SETTINGS.projectDensity,
    without: OMISSIONS.filter((name) => requested.without?.includes(name)),
    ...(requested.multiLabel ? { multiLabel: true } : {}),
  };
}

/**
 * The settings to work with: the recorded ones if there are any, which the request must not
 * contradict. `holder` names what recorded them, such as "The state in .papersort".
 */
export function reconcileSettings(
  recorded: FeatureSettings | undefined,
  requested: RequestedSettings,
  holder: string,
): FeatureSettings {
  const wanted = newSettings(requested);
  if (!recorded) return wanted;
  checkVersion(`${holder} was built with a feature recipe that`, recorded.recipe, RECIPE);
  const differences = CHOICES.filter((name) => requested[name] !== undefined)
    .filter((name) => shown(recorded, name) !== shown(wanted, name))
    .map((name) => `${option(name)} ${shown(recorded, name)}, not ${shown(wanted, name)}`);
  if (differences.length === 0) return recorded;
  throw new PapersortError(
    "settings",
    `${holder} was built with ${differences.join(" and ")}; leave the setting out, or learn again in a new place.`,
  );
}

function shown(settings: FeatureSettings, name: (typeof CHOICES)[number]): string {
  if (name === "multiLabel") return settings.multiLabel ? "on" : "off";
  return String(settings[name] ?? "") || "none";
}

/** The table is keyed by the whole hashes of words, which cut or projected features have lost. */
export function usesMeaning({ without, hashBits, project }: FeatureSettings): boolean {
  return !without.includes("meaning") && hashBits === HASH_BITS.max && project === null;
}

/** Those of a paper's labels that are learned: the first, or with `multiLabel` each one once. */
export function learnedLabels(labels: readonly string[], settings: FeatureSettings): string[] {
  if (!settings.multiLabel) return labels.length > 0 ? [labels[0]!.trim()] : [];
  const distinct = new Map(labels.toReversed().map((label) => [foldLabel(label), label.trim()]));
  return [...distinct.values()].sort(compareText);
}

/** The taxonomy as readers take it: undefined lets each format choose. */
export function chosenTaxonomy(settings: FeatureSettings): Taxonomy | undefined {
  return settings.taxonomy === "auto" ? undefined : settings.taxonomy;
}
