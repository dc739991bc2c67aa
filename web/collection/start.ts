import type { DeclaredLabel } from "../../shared/model/declared.js";
import { byId, setText } from "../parts/dom.js";
import { counted } from "../parts/format.js";
import { post } from "../server/api.js";
import type { Preview } from "../server/shapes.js";
import { status } from "../server/status.js";

const radio = (way: string) => byId<HTMLInputElement>(`start-${way}`);
let isChosen = false;

byId("start").addEventListener("change", () => {
  isChosen = true;
});

export function resetStart(): void {
  isChosen = false;
}

/** Offers the ways to start that suit this file and this state. */
export function offerStart({ labelled }: Preview): void {
  const isNew = status?.labelCount === 0;
  const lessons = `the ${counted(labelled, "labelled paper")} of this file`;
  setText("start-own-name", isNew ? "Your own labels" : "Your model as it is");
  if (isNew) {
    setText("start-own-note", labelled > 0 ? `It learns ${lessons}.` : "This file has none.");
  } else {
    setText("start-own-note", labelled > 0 ? `It also learns ${lessons}.` : "It labels this file.");
  }
  const tooLate = status !== undefined && status.papers > 0;
  setText(
    "start-starter-note",
    tooLate
      ? "Only for a state that has learned nothing."
      : "Your labels are learned on top of it.",
  );
  radio("own").disabled = isNew && labelled === 0;
  radio("starter").disabled = tooLate;
  const isValid = byId("start").querySelector("[type=radio]:checked:enabled");
  if (!isChosen || !isValid) radio(radio("own").disabled ? "starter" : "own").checked = true;
}

/** Gives the model its start, before the file comes. */
export async function start(): Promise<void> {
  if (radio("starter").checked) {
    await post("v1/model/start", { from: byId<HTMLSelectElement>("starter").value });
  }
  if (!radio("names").checked) return;
  const labels = declaredIn(byId<HTMLTextAreaElement>("label-names").value);
  if (labels.length === 0) throw new Error("Name your labels, one to a line.");
  await post("v1/model/labels", { labels });
}

/** A tab comes with two columns that are pasted from a sheet. */
function declaredIn(text: string): DeclaredLabel[] {
  return text.split("\n").flatMap((line) => {
    const [label = "", ...rest] = line.split(/\t|=/).map((part) => part.trim());
    return label ? { label, description: rest.join(" ") || undefined } : [];
  });
}
