import { chainsOf, type Manifest, type Stretch, stretchesBetween } from "./manifest.js";
import type { Published } from "./model-notes.js";

/** The deltas of one step are applied without a break. */
const MOST_MERGED_BYTES = 2 ** 20;

/** The deltas that lead from one version to a later one, or undefined if only a reload does. */
export function routeBetween(held: Manifest, wanted: Manifest): Stretch[] | undefined {
  if (wanted.setup?.origin?.file.hash !== held.setup?.origin?.file.hash) return undefined;
  if (wanted.setup?.minCount !== held.setup?.minCount) return undefined;
  const from = chainsOf(held);
  const routes = chainsOf(wanted).map((chain, i) => stretchesBetween(from[i]!, chain));
  return routes.every((route) => route !== undefined) ? routes.flat() : undefined;
}

/** How many of the manifests ahead a reader may pass over, to take the next in one small step. */
export function skippable(held: Manifest, ahead: readonly Published[]): number {
  const tooFar = ahead.findIndex(({ manifest }) => {
    const route = routeBetween(held, manifest);
    return !route || bytesOf(route) > MOST_MERGED_BYTES;
  });
  return Math.max(0, (tooFar < 0 ? ahead.length : tooFar) - 1);
}

function bytesOf(route: Stretch[]): number {
  return route.reduce((sum, { from, to }) => {
    return sum + (to.countBytes ?? Number.POSITIVE_INFINITY) - (from.countBytes ?? 0);
  }, 0);
}
