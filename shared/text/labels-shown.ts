const MOST_IN_FULL = 200;
const LARGEST_OF_MANY = 40;

/** How many labels a listing for people shows: all, or of very many only the largest. */
export function labelsShown(count: number): number {
  return count > MOST_IN_FULL ? LARGEST_OF_MANY : count;
}
