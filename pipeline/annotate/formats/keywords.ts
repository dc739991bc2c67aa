import { ADDED_KEYWORDS } from "../../../services/ingest/formats/annotations.js";
import { oneLine, type Verdict } from "../verdict.js";

/** A verdict as keywords. Commas and semicolons go, since reference managers split at them. */
export function keywordsOf({ labels, source, topic }: Verdict, withTopics?: boolean): string[] {
  const keywords = [
    ...labels.map((label) => ADDED_KEYWORDS.label + label),
    ADDED_KEYWORDS.source + source,
    ...(withTopics && topic ? [ADDED_KEYWORDS.topic + topic] : []),
  ];
  return keywords.map((keyword) => oneLine(keyword.replace(/ ?[,;|] ?/g, " ")));
}
