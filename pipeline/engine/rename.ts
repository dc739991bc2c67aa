import { readRecord } from "../../services/ingest/formats/record.js";
import { Renaming } from "../../services/trainer/rename.js";
import { PapersortError } from "../../shared/errors.js";
import type { Model } from "../../shared/model/model.js";
import { labelsOf } from "./start.js";
import type { State } from "./state.js";

export interface Renamed {
  /** The papers that had the old label, those of a pretrained model included. */
  papers: number;
  /** Whether the new name was in use already. */
  merged: boolean;
}

const LABELS_LISTED = 10;

/** Renames a label of a state, or merges it into another. After a crash, call it again. */
export async function renameLabel(state: State, old: string, name: string): Promise<Renamed> {
  const renaming = new Renaming(asLearned(old), asLearned(name));
  const model = await state.refresh("answering");
  const labels = labelsOf(model);
  const found = labels.find(({ key }) => key === renaming.oldKey);
  if (!found) throw noSuchLabel(state.folder, old, model);
  const merged = labels.some((label) => label !== found && label.key === renaming.newKey);
  await state.rename(renaming);
  return { papers: found.papers, merged };
}

/** A name as reading it from a file would leave it. */
function asLearned(name: string): string {
  const outcome = readRecord({ title: "Any", labels: [name] }, {});
  const label = outcome.type === "paper" ? outcome.paper.labels?.[0] : undefined;
  if (label !== undefined) return label;
  const fault =
    name.length > 100 ? `"${name.slice(0, 40)}…" is too long for` : `"${name}" cannot be`;
  throw new PapersortError("usage", `${fault} a label; give another name.`);
}

function noSuchLabel(path: string, old: string, model: Model): PapersortError {
  const names = labelsOf(model).map(({ name }) => `"${name}"`);
  const more = names.length > LABELS_LISTED ? `, and ${names.length - LABELS_LISTED} more` : "";
  const remedy = names.length
    ? `give one of ${names.slice(0, LABELS_LISTED).join(", ")}${more}`
    : "learn some papers first";
  return new PapersortError("input", `The state in ${path} has no label "${old}"; ${remedy}.`, {
    path,
  });
}
