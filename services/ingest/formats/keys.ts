import type { IdentifiedPaper } from "../../../shared/paper.js";
import { sha256 } from "../../../shared/sha256.js";
import { foldName } from "./columns.js";

/** What tells a paper from others to which a tool gave the same key. */
export interface KeyedPaper {
  doi: string | undefined;
  title: string;
  /** Its id if another paper holds the key. */
  spareId: string;
}

const DOI = /10\.\d{4,9}\/\S+/;

/** Stored states hold spare ids, so their recipe can never change. */
export function keyedPaper(paper: IdentifiedPaper, givenDoi: string | undefined): KeyedPaper {
  const doi = DOI.exec(givenDoi ?? "")?.[0].toLowerCase();
  const title = foldName(paper.title ?? paper.abstract ?? "");
  const hash = sha256(doi ?? title);
  return { doi, title, spareId: `${paper.id}~${hash.slice(0, 8)}` };
}

export function isSamePaper(a: KeyedPaper, b: KeyedPaper): boolean {
  return a.doi && b.doi ? a.doi === b.doi : a.title === b.title;
}
