import type { ReadOptions } from "../input/options.js";
import type { Outcome } from "../outcome.js";

/** The options that name a column, key, field or tag, and the field that each fills. */
export const NAMED_FIELDS = {
  idColumn: "id",
  titleColumn: "title",
  labelColumn: "labels",
  authorColumn: "authors",
  venueColumn: "venue",
} as const;

/** As `labelColumn`: no column of a table holds labels, whatever its name. */
export const NO_COLUMN = "-";

export type Naming = keyof typeof NAMED_FIELDS;
export const NAMINGS = Object.keys(NAMED_FIELDS) as Naming[];

/** What a record holds under each name that the user gave. */
export type Named<Value> = Partial<Record<Naming, Value>>;

export function namedValues<Value>(
  options: ReadOptions,
  find: (name: string) => Value | undefined,
): Named<Value> {
  const named: Named<Value> = {};
  for (const naming of NAMINGS) {
    const name = options[naming];
    if (name !== undefined) named[naming] = find(name);
  }
  return named;
}

export function namesAnyField(options: ReadOptions): boolean {
  const { idColumn, titleColumn, labelColumn, authorColumn, venueColumn } = options;
  return (idColumn ?? titleColumn ?? labelColumn ?? authorColumn ?? venueColumn) !== undefined;
}

/** Notes on a paper which of the named fields its record does not have. */
export function withLacks(outcome: Outcome, options: ReadOptions, named: Named<unknown>): Outcome {
  const lacks = NAMINGS.filter((each) => options[each] !== undefined && named[each] === undefined);
  if (outcome.type === "paper" && lacks.length > 0) outcome.lacks = lacks;
  return outcome;
}
