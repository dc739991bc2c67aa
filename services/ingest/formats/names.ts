import { splitAtSemicolons } from "./lists.js";

const SUFFIX = /(?:,? (?:Jr|Sr|II|III|2nd|3rd)\.?)$/;
const FAMILY_AND_INITIALS = /^([^,.]{2,80}?)(,? |,)((?:\p{Lu}\.?[ -]?){1,4})$/u;
const ONLY_INITIALS = /^\p{Lu}\.?(?: \p{Lu}\.?){0,3}$/u;
const RUN_OF_CAPITALS = /\p{Lu}{2}/u;

interface Initialled {
  family: string;
  initials: string;
  suffix: string;
  /** Whether the capitals may be a name, as in "Wei LI" and "WANG, YU". */
  doubtful: boolean;
}

/**
 * Gives an export's authors one spelling, so that a person is one feature: "Tamm PK",
 * "Tamm P.K." and "Tamm, PK" all become "Tamm, P.K.".
 */
export function respellNames(listed: string[]): string[] {
  const names: string[] = [];
  for (const name of listed.flatMap(splitAtSemicolons)) {
    // EPPI-Reviewer parts a family name of two words from its initials.
    const isParted = ONLY_INITIALS.test(name) && /^[^,.]*\p{Ll}$/u.test(names.at(-1) ?? "");
    names.push(isParted ? `${names.pop()}, ${name}` : name);
  }
  const parsed = names.map(asInitialled);
  const initialled = parsed.filter((name) => name !== undefined);
  const usesInitials =
    initialled.length > names.length / 2 &&
    initialled.some(({ initials, doubtful }) => !doubtful || initials.length <= 2);
  return names.map((name, i) => {
    const parts = parsed[i];
    if (!parts || (parts.doubtful && !usesInitials)) return name;
    const initials = RUN_OF_CAPITALS.test(parts.initials)
      ? parts.initials.replace(/(\p{Lu})\.?/gu, "$1.")
      : parts.initials;
    return `${parts.family}, ${initials}${parts.suffix && `, ${parts.suffix}`}`;
  });
}

function asInitialled(name: string): Initialled | undefined {
  const suffix = SUFFIX.exec(name)?.[0] ?? "";
  const match = FAMILY_AND_INITIALS.exec(name.slice(0, name.length - suffix.length));
  if (!match) return undefined;
  const [, family = "", separator = "", initials = ""] = match;
  const isInverted = separator.includes(",") && /\p{Ll}/u.test(family);
  const doubtful = RUN_OF_CAPITALS.test(initials) && !(isInverted && initials.length <= 3);
  return { family, initials, suffix: suffix.replace(/^,? /, ""), doubtful };
}
