/** A label with this in it is a path, such as `35 > 35Q > 35Q55`. */
export const PATH_SEPARATOR = " > ";

/** A path's prefixes, broadest first. Any other label has none. */
export function ancestorsOf(label: string): string[] {
  const ancestors: string[] = [];
  for (let end = label.indexOf(PATH_SEPARATOR); end > 0; ) {
    ancestors.push(label.slice(0, end));
    end = label.indexOf(PATH_SEPARATOR, end + PATH_SEPARATOR.length);
  }
  return ancestors;
}

/** The last step of a path. In a narrow place, all paths of one tree would look the same. */
export function leafOf(label: string): string {
  return label.split(PATH_SEPARATOR).at(-1)!;
}
