import type { FIELDS } from "../../../shared/taxonomy.js";

type Field = (typeof FIELDS)[number];

/** OpenAlex's fields that go by another name among the 19, or lie within one of them. */
const FIELDS_BY_NAME: Record<string, Field> = {
  "Agricultural and Biological Sciences": "Biology",
  "Biochemistry, Genetics and Molecular Biology": "Biology",
  "Business, Management and Accounting": "Business",
  "Chemical Engineering": "Engineering",
  "Decision Sciences": "Business",
  Dentistry: "Medicine",
  "Earth and Planetary Sciences": "Geology",
  "Economics, Econometrics and Finance": "Economics",
  Energy: "Engineering",
  "Health Professions": "Medicine",
  "Immunology and Microbiology": "Biology",
  Neuroscience: "Biology",
  Nursing: "Medicine",
  "Pharmacology, Toxicology and Pharmaceutics": "Medicine",
  "Physics and Astronomy": "Physics",
  Veterinary: "Medicine",
  // These two span several of the 19, and their subfields below say which.
  "Arts and Humanities": "Art",
  "Social Sciences": "Sociology",
};

const FIELDS_BY_SUBFIELD: Record<string, Field> = {
  Archeology: "History",
  Classics: "History",
  History: "History",
  "History and Philosophy of Science": "Philosophy",
  Philosophy: "Philosophy",
  "Religious studies": "Philosophy",
  "Geography, Planning and Development": "Geography",
  "Urban Studies": "Geography",
  Law: "Political Science",
  "Political Science and International Relations": "Political Science",
  "Public Administration": "Political Science",
  "Cognitive Neuroscience": "Psychology",
  "Behavioral Neuroscience": "Psychology",
};

const lookUp = (table: Record<string, Field>, name: unknown) =>
  typeof name === "string" && Object.hasOwn(table, name) ? table[name] : undefined;

/** Which of the 19 fields holds an OpenAlex topic, given the names of its field and subfield. */
export function fieldOfTopic(field: unknown, subfield: unknown): unknown {
  return lookUp(FIELDS_BY_SUBFIELD, subfield) ?? lookUp(FIELDS_BY_NAME, field) ?? field;
}
