import { foldName } from "./columns.js";
import type { JsonObject } from "./draft.js";

/** Whether a header is of OpenAlex's CSV, which flattens works and puts `|` between list items. */
export function hasOpenAlexLabels(header: string[]): boolean {
  return header.some((name) =>
    /^(?:concepts|topics|primarytopic)\w*displayname$/.test(foldName(name)),
  );
}

/** The concepts and topics of a row, as the JSON of its work has them. */
export function workOfRow(header: string[], cells: string[]): JsonObject {
  const items = (name: string) => {
    const cell = cells[header.indexOf(name)];
    return cell ? cell.split("|") : [];
  };
  const topics = (prefix: string) => {
    const [names, subfields, fields, domains] = ["", "subfield.", "field.", "domain."].map(
      (level) => items(`${prefix}.${level}display_name`),
    ) as [string[], string[], string[], string[]];
    return Array.from({ length: Math.max(names.length, fields.length) }, (_, i) => ({
      display_name: names[i],
      subfield: { display_name: subfields[i] },
      field: { display_name: fields[i] },
      domain: { display_name: domains[i] },
    }));
  };
  const scores = items("concepts.score");
  return {
    concepts: items("concepts.display_name").map((name, i) => ({ name, score: scores[i] })),
    primary_topic: topics("primary_topic")[0],
    topics: topics("topics"),
  };
}
