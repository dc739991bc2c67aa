/** A paper as users give it. Any one of title, abstract, authors, venue or keywords is enough. */
export interface Paper {
  /** Without one, the paper gets an id from its content. */
  id?: string;
  title?: string;
  abstract?: string;
  authors?: string[];
  venue?: string;
  keywords?: string[];
  year?: number;
  lang?: string;
  /** Best first. With labels the paper is learned, under the first. */
  labels?: string[];
}

export interface IdentifiedPaper extends Paper {
  id: string;
}

/** A second id under which a state may hold a paper. See "Keys" in docs/input.md. */
export type OtherId =
  /** Its id if another paper holds its key. */
  | { spare: string }
  /** The id under which it may have been learned before. */
  | { former: string };

/** It is hidden, so it stays out of whatever is printed, sent or compared. */
export function setOtherId(paper: Paper, value: OtherId | undefined): void {
  Object.defineProperty(paper, "otherId", { value, configurable: true });
}

export function otherIdOf(paper: Paper & { otherId?: OtherId }): OtherId | undefined {
  return paper.otherId;
}

export interface Retraction {
  id: string;
  deleted: true;
}

/** Label names match without regard to case or outer spaces. */
export function foldLabel(label: string): string {
  return label.trim().toLowerCase();
}

/** Orders by code point, which unlike `localeCompare` is the same on every machine. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a[i] !== b[i]) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}
