/** The id and name under which strays are shown together. No real topic has this id. */
export const OTHER = "other";

/** A stray is a paper that shares its topic with no other. */
export interface Strays {
  papers: number;
  /** How many of the topics counted are only a stray. */
  topics: number;
}

export interface TopicRow {
  topic: string;
  /** Up to three phrases from its titles. */
  name: string;
  size: number;
  words: string[];
  /** Its most central title. */
  title: string | null;
}

/** For people to read: the first `limit` topics that are no strays, then all strays as one. */
export function withOther<Row extends TopicRow>(
  largestFirst: readonly Row[],
  strays: Strays,
  limit: number,
): (Row | TopicRow)[] {
  const shared = largestFirst.filter(({ size }) => size > 1).slice(0, limit);
  const other = { topic: OTHER, name: OTHER, size: strays.papers, words: [], title: null };
  return strays.papers > 0 ? [...shared, other] : shared;
}
