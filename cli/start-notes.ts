import { DEFAULT_STARTER } from "../pipeline/engine/models.js";
import type { State } from "../pipeline/engine/state.js";
import { listed } from "../services/ingest/input/listed.js";
import { Embedder } from "../shared/model/meaning/embedder.js";
import { MEANING_VERSION } from "../shared/model/meaning/table.js";
import { foldLabel } from "../shared/paper.js";
import type { StartFlags } from "./flags.js";
import { note } from "./output/progress.js";
import { counted } from "./output/text.js";

/** Call what it gives with the number of papers learned so far. It speaks once, at the first. */
export function firstLessonNote(state: State, flags: { quiet?: boolean }) {
  let isDue = state.isEmpty && !flags.quiet;
  return (learned: number): void => {
    if (!isDue || learned === 0) return;
    isDue = false;
    note(
      `From here on ${state.folder} knows only the labels of your papers, in place of the starter's; to learn on top of the starter, begin a new state with --from ${DEFAULT_STARTER}.`,
    );
  };
}

/** Names the declared labels that nothing speaks for: no papers, and no word of the meaning table. */
export function warnOfUnknownLabels(
  { labels = [], quiet }: StartFlags & { quiet?: boolean },
  learned: readonly string[],
): void {
  if (labels.length === 0 || quiet) return;
  const withPapers = new Set(learned.map(foldLabel));
  const isKnown = (text = "") => Embedder.of(MEANING_VERSION).embedText(text) !== undefined;
  const unknown = labels
    .filter(({ label }) => !withPapers.has(foldLabel(label)))
    .filter(({ label, description }) => !isKnown(label) && !isKnown(description))
    .map(({ label }) => label);
  if (unknown.length === 0) return;
  note(
    `Warning: no word is known of ${counted(unknown.length, "label")} (${listed(unknown)}), and such a label means nothing until it has papers; give --labels a table with a description of each.`,
  );
}
