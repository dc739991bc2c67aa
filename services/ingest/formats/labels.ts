import { option } from "../../../shared/errors.js";
import { foldLabel } from "../../../shared/paper.js";
import { mapLabel, type Taxonomy } from "../../../shared/taxonomy.js";
import { MAX_LABEL_LENGTH, MAX_LABELS_PER_PAPER } from "../input/limits.js";
import { FieldFault, isObject } from "./draft.js";
import { splitLabels } from "./lists.js";
import { listOf, nameOf } from "./values.js";

const UNUSUAL = /[^ -~]| {2}/;
const INVISIBLE = /[\u00ad\u200b\u2060\ufeff]|[^\P{Cc}\s]/gu;

const isScalar = (value: unknown) => typeof value === "number" || typeof value === "boolean";

/** Class numbers and true or false are labels too. */
function labelOf(value: unknown, field: string): string | undefined {
  if (isScalar(value)) return String(value);
  const name = nameOf(value, field);
  if (name === undefined && isObject(value) && !("name" in value || "display_name" in value)) {
    throw new FieldFault(field, "holds an object without a name; give each label as text");
  }
  return name && cleanLabel(name);
}

/** Labels that look the same must be the same, however their spaces and accents were typed. */
export function cleanLabel(name: string): string {
  if (!UNUSUAL.test(name)) return name;
  return name.replace(INVISIBLE, "").replace(/\s+/g, " ").normalize("NFC").trim();
}

export function labelsOf(value: unknown, taxonomy: Taxonomy): string[] {
  const given = listOf(isScalar(value) ? [value] : value, "labels", splitLabels, labelOf) ?? [];
  if (given.length > MAX_LABELS_PER_PAPER) {
    throw new FieldFault("labels", `holds more than the limit of ${MAX_LABELS_PER_PAPER} labels`);
  }
  const labels: string[] = [];
  for (const name of given) {
    const label = mapLabel(name, taxonomy);
    if (label === undefined) continue;
    if (label.length > MAX_LABEL_LENGTH) {
      const fault = `holds a label longer than the limit of ${MAX_LABEL_LENGTH} characters`;
      throw new FieldFault("labels", `${fault}; check ${option("labelColumn")}`);
    }
    if (!labels.some((kept) => foldLabel(kept) === foldLabel(label))) labels.push(label);
  }
  return labels;
}
