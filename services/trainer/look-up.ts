import type { PaperFeatures } from "../../shared/features.js";
import { murmur3Text } from "../../shared/murmur.js";
import type { Store } from "../../shared/store/store.js";
import { LedgerPage } from "./ledger.js";

export type SoughtPaper = Pick<PaperFeatures, "id" | "title" | "otherId">;

/** For each paper, the labels under which it is learned, if it is. */
export type LookUp = (papers: readonly SoughtPaper[]) => Promise<(string[] | undefined)[]>;

/** An id alone proves nothing, since two files may both number their papers from 1. */
export function lookUpIn(store: Store): LookUp {
  const idsOf = ({ id, otherId = {} }: { id: string; otherId?: Record<string, string> }) => [
    id,
    ...Object.values(otherId),
  ];
  return async (papers) => {
    const page = await LedgerPage.read(store, papers.flatMap(idsOf));
    return papers.map((paper) => {
      const held = idsOf(paper).map((id) => page.get(id)?.paper);
      return held.find((each) => each && each.titleHash === murmur3Text(paper.title))?.labels;
    });
  };
}
