/**
 * What synthetic papers are drawn from. Each pool follows a Zipf law: rank r has a chance
 * proportional to 1 / (r + offset), up to the pool's size. Every field has pools of its own.
 *
 * `expectedFeatures` works out the distinct article features (keyword, author, pair, venue):
 *
 *     papers          features        a paper
 *        1 million     6.6 million    6.62
 *       10 million    31.2 million    3.12
 *       44 million    67.5 million    1.53
 *     73.5 million    82.7 million    1.13
 *
 * The article has 83.3 million features for its 73.5 million papers. `GROUPS` was sized to match.
 */

export const FIELDS = [
  ["Medicine", 16],
  ["Biology", 12],
  ["Computer Science", 10],
  ["Engineering", 9],
  ["Chemistry", 9],
  ["Physics", 7],
  ["Mathematics", 5],
  ["Materials Science", 5],
  ["Psychology", 5],
  ["Economics", 3],
  ["Sociology", 3],
  ["Geology", 3],
  ["Political Science", 3],
  ["Art", 2],
  ["History", 2],
  ["Business", 2],
  ["Geography", 2],
  ["Environmental Science", 1],
  ["Philosophy", 1],
].map(([name, percent]) => ({ name, percent }));

export const COMMON_WORDS = { size: 1_000_000, offset: 10 };
export const FIELD_WORDS = { size: 150_000, offset: 5 };
export const PHRASES = { size: 100_000, offset: 10 };
export const VENUES = { size: 2500, offset: 5 };
/** Research groups. A paper's authors are any one or more members of one group. */
export const GROUPS = { size: 315_000, offset: 300 };
export const GROUP_MEMBERS = 6;

export const TITLE_WORDS = { least: 4, most: 12 };
export const ABSTRACT_WORDS = { least: 60, most: 180 };
export const KEYWORDS = { least: 0, most: 3 };
export const COMMON_WORD_SHARE = 0.6;
export const VENUE_SHARE = 0.8;
/** The share of a paper's words, keywords, group and venue that come from a field drawn afresh. */
export const BORROWED_SHARE = 0.35;

/** Gives a function from a uniform number below 1 to a rank. */
export function zipf({ size, offset }) {
  const span = Math.log(1 + size / offset);
  return (uniform) => (offset * Math.exp(uniform * span) - offset) | 0;
}

/** The ranks of a pool that `draws` draws are expected to reach. */
function expectedDistinct({ size, offset }, draws) {
  const span = Math.log(1 + size / offset);
  let distinct = 0;
  for (let rank = 0; rank < size; rank++) {
    distinct -= Math.expm1((-draws * Math.log1p(1 / (rank + offset))) / span);
  }
  return distinct;
}

/** The distinct article features expected in this many papers, hash collisions apart. */
export function expectedFeatures(papers) {
  const mean = ({ least, most }) => (least + most) / 2;
  const teams = 2 ** GROUP_MEMBERS - 1;
  const pairs = (GROUP_MEMBERS * (GROUP_MEMBERS - 1)) / 2;
  let features = expectedDistinct(COMMON_WORDS, papers * mean(TITLE_WORDS) * COMMON_WORD_SHARE);
  for (const { percent } of FIELDS) {
    // Fields lend in proportion to their size, so borrowing leaves each pool's total as it is.
    const share = (papers * percent) / 100;
    features +=
      expectedDistinct(FIELD_WORDS, share * mean(TITLE_WORDS) * (1 - COMMON_WORD_SHARE)) +
      expectedDistinct(PHRASES, share * mean(KEYWORDS)) +
      expectedDistinct(VENUES, share * VENUE_SHARE) +
      GROUP_MEMBERS * expectedDistinct(GROUPS, (share * 2 ** (GROUP_MEMBERS - 1)) / teams) +
      pairs * expectedDistinct(GROUPS, (share * 2 ** (GROUP_MEMBERS - 2)) / teams);
  }
  return Math.round(features);
}
