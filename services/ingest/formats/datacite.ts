import { type Adapter, isObject, type JsonObject, valueAt } from "./draft.js";
import { ownDraft } from "./own.js";

const objects = (value: unknown): JsonObject[] =>
  Array.isArray(value) ? value.filter(isObject) : [];

/** DataCite's metadata, as its API and its public data file have it. */
export const dataCite: Adapter = {
  taxonomy: "raw",

  recognises: (record) =>
    record.titles !== undefined &&
    record.title === undefined &&
    valueAt(record.titles, 0, "title") !== undefined,

  draft(record) {
    const titles = objects(record.titles);
    const main = titles.find((each) => !each.titleType) ?? titles[0];
    const subtitle = titles.find((each) => each.titleType === "Subtitle" && each !== main);
    const abstract = objects(record.descriptions).find(
      ({ descriptionType }) => (descriptionType ?? "Abstract") === "Abstract",
    );
    return {
      ...ownDraft(record),
      mended: {
        id: record.doi,
        title: [main?.title, subtitle?.title].filter((part) => typeof part === "string").join(": "),
        abstract: [abstract?.description].flat().find((part) => typeof part === "string"),
        authors: objects(record.creators).map(({ name, givenName, familyName }) =>
          givenName && familyName ? `${familyName}, ${givenName}` : (name ?? familyName),
        ),
        venue: valueAt(record.container, "title") ?? record.publisher,
        keywords: objects(record.subjects).map(({ subject }) => subject),
      },
    };
  },
};
