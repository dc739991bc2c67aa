import { option } from "../../../shared/errors.js";
import { foldName, placesInUse } from "../formats/columns.js";
import { NAMED_FIELDS } from "../formats/named.js";
import type { TableLayout } from "../formats/table.js";
import { listed } from "./listed.js";

const LIKELY_NAMES = [
  ["titleColumn", /tit(?:le|el|re|ulo|olo)|headline|name$/],
  ["authorColumn", /author|autor|auteur|creator|writer|writtenby|verfasser/],
  [
    "venueColumn",
    /journal|venue|periodical|zeitschrift|revue|revista|publishedin|^source$|^conference$/,
  ],
] as const;

/** Columns about the field, which do not hold it. */
const ABOUT = /(?:ids?|count|number|type|date|url)$|address|affiliation|keyword|email|issn|volume/;

/** For each of title, authors and venue that a table seems to lack, the columns that may hold it. */
export function unreadColumns(source: string, table: TableLayout): string[] {
  const used = placesInUse(table);
  const unread = table.header.filter((name, i) => !used.includes(i) && !ABOUT.test(foldName(name)));
  return LIKELY_NAMES.flatMap(([naming, pattern]) => {
    const field = NAMED_FIELDS[naming];
    const likely = unread.filter((name) => pattern.test(foldName(name)));
    if (likely.length === 0 || (table.columns[field] ?? table.mended?.[field]) !== undefined)
      return [];
    return `No column of ${source} was read as the ${field}; if ${listed(likely.slice(0, 3))} holds that, name it with ${option(naming)}.`;
  });
}
