import { generate } from "../../bench/generator/papers.js";
import { jsonLines, parseJsonLines, scratchFile } from "../support/scratch.js";

/** OAG-shaped papers, of which about 60% have a field. */
export function papers(count: number, from = 0) {
  return parseJsonLines(Buffer.concat([...generate({ papers: count, from })]).toString());
}

export const isLabelled = (paper) => paper.fos !== undefined;
export const unlabelled = (records) => records.filter((paper) => !isLabelled(paper));
export const idsOf = (items) => items.map(({ id }) => id);
export const fileOf = (records) => scratchFile("papers.txt", jsonLines(records));

/** Live records that contradict a history, and the unlabelled papers that they leave alone. */
export function contradictions(history) {
  const [corrected, retracted] = history.filter(isLabelled);
  const [labelledSince, retractedSince, ...untouched] = unlabelled(history);
  const live = [
    { ...corrected, title: "A corrected title", fos: ["Art"] },
    { id: retracted.id, deleted: true },
    { ...labelledSince, fos: ["Art"] },
    { id: retractedSince.id, deleted: true },
  ];
  return { live, untouched };
}
