import { option, PapersortError, unknownVersion } from "./errors.js";
import { KINDS, type Kind } from "./features.js";
import type { Taxonomy } from "./taxonomy.js";

/** The version of cleaning, stop words, names and kinds. Hashes cannot be migrated between two. */
export const RECIPE = 1;

export const HASH_BITS = { min: 8, max: 32 } as const;
export const MAX_DIMENSIONS = 10_000_000;
export const MAX_PROJECT_DENSITY = 64;

/** Everything that decides which features and label a record gives. */
export interface FeatureSettings {
  recipe: number;
  /** `auto` follows each record's format. */
  taxonomy: Taxonomy | "auto";
  hashBits: number;
  /** Dimensions to project to, or null for no projection. */
  project: number | null;
  /** Dimensions that each feature goes to. */
  projectDensity: number;
  without: Kind[];
}

/** What a user asked for. Whatever is left out comes from the state, or from the defaults. */
export interface RequestedSettings {
  taxonomy?: Taxonomy;
  hashBits?: number;
  project?: number;
  projectDensity?: number;
  without?: Kind[];
}

export const DEFAULT_SETTINGS: FeatureSettings = {
  recipe: RECIPE,
  taxonomy: "auto",
  hashBits: 32,
  project: null,
  projectDensity: 1,
  without: [],
};

const CHOICES = ["taxonomy", "hashBits", "project", "projectDensity", "without"] as const;

export function newSettings(requested: RequestedSettings = {}): FeatureSettings {
  return {
    recipe: RECIPE,
    taxonomy: requested.taxonomy ?? DEFAULT_SETTINGS.taxonomy,
    hashBits: requested.hashBits ?? DEFAULT_SETTINGS.hashBits,
    project: requested.project ?? DEFAULT_SETTINGS.project,
    projectDensity: requested.projectDensity ?? DEFAULT_SETTINGS.projectDensity,
    without: KINDS.filter((kind) => requested.without?.includes(kind)),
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
  if (recorded.recipe !== RECIPE) {
    throw unknownVersion(`${holder} was built with a feature recipe that`, recorded.recipe, RECIPE);
  }
  const differences = CHOICES.filter((name) => requested[name] !== undefined)
    .filter((name) => shown(recorded[name]) !== shown(wanted[name]))
    .map((name) => `${option(name)} ${shown(recorded[name])}, not ${shown(wanted[name])}`);
  if (differences.length === 0) return recorded;
  throw new PapersortError(
    "settings",
    `${holder} was built with ${differences.join(" and ")}; leave the setting out, or learn again in a new place.`,
  );
}

function shown(value: FeatureSettings[keyof FeatureSettings]): string {
  return String(value ?? "") || "none";
}

/** The taxonomy as readers take it: undefined lets each format choose. */
export function chosenTaxonomy(settings: FeatureSettings): Taxonomy | undefined {
  return settings.taxonomy === "auto" ? undefined : settings.taxonomy;
}
