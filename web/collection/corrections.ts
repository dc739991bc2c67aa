import { Serial } from "../../shared/serial.js";
import { button, byId, type Child, element, onKeys, say, sayFailure } from "../parts/dom.js";
import { mayTeach } from "../parts/first-lesson.js";
import { counted } from "../parts/format.js";
import { post } from "../server/api.js";
import type { Changed, Correction } from "../server/shapes.js";
import { refreshOverview } from "./overview.js";

const TOAST_MS = 8000;
/** Keys may come faster than answers, and an undo must follow what it undoes. */
const turns = new Serial();
/** For each correction made here, what the page does when it is undone. */
const afterUndo: (() => void)[] = [];
let fading: number | undefined;

export function tell(...content: Child[]): void {
  say("toast", ...content);
  clearTimeout(fading);
  fading = window.setTimeout(
    () => byId("toast").matches(":focus-within") || say("toast"),
    TOAST_MS,
  );
}

/** Runs a change, and shows what came of it. Tells whether it went through. */
export function act(change: () => Promise<unknown>): Promise<boolean> {
  return turns.run(async () => {
    try {
      const outcome = await change();
      refreshOverview();
      return outcome !== false;
    } catch (error) {
      clearTimeout(fading);
      sayFailure("toast", error);
      byId("toast").append(button("plain", () => say("toast"), "Close"));
      return false;
    }
  });
}

export function correct(correction: Correction, onUndo = () => {}): Promise<boolean> {
  const { labels } = correction;
  return act(async () => {
    if (labels?.length !== 0 && !(await mayTeach())) return false;
    const { changed } = await post<Changed>("v1/collection/corrections", correction);
    if (changed === 0) return tell("Nothing to change.");
    afterUndo.push(onUndo);
    const papers = counted(changed, "paper");
    const said = labels?.length
      ? [`Labelled ${papers} `, element("strong", {}, labels.join("; ")), "."]
      : [labels ? `Took back your label for ${papers}.` : `Accepted the guess for ${papers}.`];
    return tell(element("span", {}, said), button("plain", undo, "Undo"));
  });
}

export function undo(): Promise<boolean> {
  return act(async () => {
    const { changed } = await post<Changed>("v1/collection/undo");
    tell(changed > 0 ? `Undone for ${counted(changed, "paper")}.` : "Nothing to undo.");
    if (changed > 0) afterUndo.pop()?.();
  });
}

const undoIfShown = () => byId("collection-view").hidden || undo();
onKeys(document.body, { u: undoIfShown, "Ctrl+z": undoIfShown });
