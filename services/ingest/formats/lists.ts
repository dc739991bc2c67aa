// A semicolon that ends an HTML entity, as in "R&amp;D" or "Erd&#337;s", separates nothing.
const SEMICOLON = /(?<!&(?:[a-zA-Z][a-z]{1,7}|#\d{1,7}|#x[\da-fA-F]{1,6}));/;
const STRONG_SEPARATOR = new RegExp(`${SEMICOLON.source}|[|；]`);
const QUOTED_ITEM = /'((?:[^'\\]|\\.){0,2000})'|"((?:[^"\\]|\\.){0,2000})"/g;

/** The items of a list that Python or JSON wrote into one cell, such as `['a', 'b']`. */
function listLiteral(text: string): string[] | undefined {
  if (!text.startsWith("[") || !text.endsWith("]")) return undefined;
  if (!/^\[[\s,]*\]$/.test(text.replace(QUOTED_ITEM, ""))) return undefined;
  return [...text.matchAll(QUOTED_ITEM)].map(([, single, double]) =>
    (single ?? double ?? "")
      .replace(/\\u([\da-f]{4})/gi, (_, hex: string) =>
        String.fromCharCode(Number.parseInt(hex, 16)),
      )
      .replace(/\\(["'\\])/g, "$1"),
  );
}

export function splitAtSemicolons(text: string): string[] {
  if (!text.includes(";")) return [text];
  return text
    .split(SEMICOLON)
    .map((item) => item.trim())
    .filter(Boolean);
}

/** Commas stay, since a label such as "Logic, Language and Information" holds them. */
export function splitLabels(text: string): string[] {
  return listLiteral(text.trim()) ?? text.split(STRONG_SEPARATOR);
}

export function splitKeywords(text: string): string[] {
  const items = listLiteral(text.trim());
  if (items) return items;
  if (STRONG_SEPARATOR.test(text)) return text.split(STRONG_SEPARATOR);
  // Not the comma of "1,2-dichloroethane".
  return text.split(/[,，、·]/.test(text) ? /(?<!\d),|,(?!\d)|[，、·]/ : "\n");
}

const AND = / (?:and|AND|&|&amp;) /;
const OTHERS = /(?:^|,? )(?:et\.? al\.?|others)$/;
const INITIALS = /^(?:\p{Lu}\.?[ -]?){1,4}$/u;
const SUFFIX = /^(?:Jr|Sr|II|III|IV)\.?$/;
const PARTICLES = /^(?:(?:van|von|der|den|de|del|della|di|da|dos|du|la|le|ter|ten|el|al) )+/;
const TRAILING_INITIALS = /^([^,.]*\p{Ll}) ((?:\p{Lu}\.-? ?){1,4})$/u;
const TRAILING_CAPITALS = /^([^,.]*\p{Ll}) (?!I{2,3}$)(\p{Lu}{1,2}\.?)$/u;
const UNSPACED_NAME = /^[\p{sc=Han}\p{sc=Hangul}]{2,}$/u;

/** The names in one string, whether it runs "A B, C D and E F", "B, A; D, C" or "B, A., D, C.". */
export function splitAuthors(text: string): string[] {
  const items = listLiteral(text.trim());
  if (items) return items;
  const lines = !/[,;]|\sand\s/.test(text) ? text.replaceAll("\n", ";") : text;
  const line = withoutAsides(lines).replace(/\s+/g, " ").trim();
  const groups = line.split(STRONG_SEPARATOR);
  const names = groups.flatMap((group) =>
    ` ${group.trim().replace(OTHERS, "")} `
      .split(AND)
      .flatMap((part) => (groups.length > 1 ? [part.trim()] : splitAtCommas(part))),
  );
  // Scopus writes "Byron A." and PubMed "Byron AA", which among other names is likelier "Wei LI".
  const isPubMed = names.every((name) => TRAILING_CAPITALS.test(name));
  return names.map((name) =>
    name.replace(isPubMed ? TRAILING_CAPITALS : TRAILING_INITIALS, "$1, $2"),
  );
}

/** Drops what stands in round brackets: affiliations on arXiv, author ids on Scopus. */
function withoutAsides(text: string): string {
  if (!text.includes("(")) return text;
  return text.replace(/\([^()]*\)/g, "").replace(/\([^()]*\)/g, "");
}

function splitAtCommas(text: string): string[] {
  const pieces = text.split(/[,，、]/).map((piece) => piece.trim());
  const parts = pieces.filter((piece) => piece !== "" && !SUFFIX.test(piece));
  const isOneWord = (part: string) =>
    !part.replace(PARTICLES, "").includes(" ") &&
    !UNSPACED_NAME.test(part) &&
    !/\.\p{L}{2}/u.test(part);
  const names: string[] = [];
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i]!;
    const next = parts[i + 1];
    const inverted =
      next !== undefined &&
      (names.length === 0 || names[0]!.includes(",")) &&
      (INITIALS.test(next) || isOneWord(part) || (parts.length === 2 && isOneWord(next)));
    names.push(inverted ? `${part}, ${next}` : part);
    if (inverted) i++;
  }
  return names;
}
