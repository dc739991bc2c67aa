import { foldLabel } from "./paper.js";

export const TAXONOMIES = ["fields", "disciplines", "raw", "topics"] as const;
export type Taxonomy = (typeof TAXONOMIES)[number];

/** The top-level fields of study of the Microsoft Academic Graph. */
export const FIELDS = [
  "Art",
  "Biology",
  "Business",
  "Chemistry",
  "Computer Science",
  "Economics",
  "Engineering",
  "Environmental Science",
  "Geography",
  "Geology",
  "History",
  "Materials Science",
  "Mathematics",
  "Medicine",
  "Philosophy",
  "Physics",
  "Political Science",
  "Psychology",
  "Sociology",
] as const;

const ARCHIVE_DISCIPLINES = new Map([
  ["astro-ph", "Astronomy"],
  ["math", "Mathematics"],
  ["cs", "Computer Science"],
  ["stat", "Statistics"],
  ["eess", "Electrical Engineering"],
  ["q-bio", "Biology"],
  ["q-fin", "Finance"],
  ["econ", "Economics"],
]);

// Listed, so that a label which is no arXiv category at all does not turn into Physics.
const OTHER_ARCHIVES = `acc-phys adap-org alg-geom ao-sci atom-ph bayes-an chao-dyn chem-ph cmp-lg
  comp-gas cond-mat dg-ga funct-an gr-qc hep-ex hep-lat hep-ph hep-th math-ph mtrl-th nlin nucl-ex
  nucl-th patt-sol physics plasm-ph q-alg quant-ph solv-int supr-con`;
for (const archive of OTHER_ARCHIVES.split(/\s+/)) ARCHIVE_DISCIPLINES.set(archive, "Physics");

/** The fields that hold the disciplines which are not fields themselves. */
const DISCIPLINE_FIELDS = new Map([
  ["Astronomy", "Physics"],
  ["Statistics", "Mathematics"],
  ["Electrical Engineering", "Engineering"],
  ["Finance", "Economics"],
]);

const byFoldedName = (names: Iterable<string>) =>
  new Map([...names].map((name) => [foldLabel(name), name]));
const FIELD_NAMES = byFoldedName(FIELDS);
const DISCIPLINE_NAMES = byFoldedName(ARCHIVE_DISCIPLINES.values());

/** The discipline of an arXiv category such as `cs.LG`, if its archive is known. */
function disciplineOf(category: string): string | undefined {
  const dot = category.indexOf(".");
  return ARCHIVE_DISCIPLINES.get(dot < 0 ? category : category.slice(0, dot));
}

/** A label's name in a taxonomy, or undefined if it has no place there. */
export function mapLabel(label: string, taxonomy: Taxonomy): string | undefined {
  // Only a reader knows whether a label is a topic, so it is the readers that leave others out.
  if (taxonomy === "raw" || taxonomy === "topics") return label;
  const folded = foldLabel(label);
  if (taxonomy === "disciplines") return DISCIPLINE_NAMES.get(folded) ?? disciplineOf(folded);
  const field = FIELD_NAMES.get(folded);
  if (field) return field;
  const discipline = disciplineOf(folded);
  return discipline && (DISCIPLINE_FIELDS.get(discipline) ?? discipline);
}

/** As `mapLabel`, for what is certainly an arXiv category: an unknown archive is Physics. */
export function mapArxivCategory(category: string, taxonomy: Taxonomy): string {
  return mapLabel(category, taxonomy) ?? "Physics";
}
