import type { Order } from "../../pipeline/collection/types.js";
import type { Filter } from "../server/shapes.js";

const watchers: (() => void)[] = [];

/** Which papers the table shows. */
export let query: Filter & { order?: Order } = {};

export function onQuery(watch: () => void): void {
  watchers.push(watch);
}

export function setQuery(change: typeof query): void {
  query = { ...query, ...change };
  for (const watch of watchers) watch();
}
