import type { LabelEvent } from "../../shared/events.js";
import { foldLabel, type Paper } from "../../shared/paper.js";
import { button, element, say, sayFailure } from "../parts/dom.js";
import { mayTeach } from "../parts/first-lesson.js";
import { candidatesOf, nameOf, percent } from "../parts/format.js";
import { pickLabels } from "../parts/picker.js";
import { post } from "../server/api.js";
import type { Receipt } from "../server/shapes.js";
import { onStatus, refreshStatus } from "../server/status.js";

const SCORING = "v1/classify?top=100&minConfidence=0";

/** On Kafka, other models may come before the one that holds a lesson. */
const WATCH_MS = 30_000;

/** The last lesson: how to show its effect, and until when. */
let watched: { show(): Promise<void>; until: number } | undefined;

onStatus((_status, changed) => {
  if (changed.model && watched && Date.now() < watched.until) watched.show().catch(() => undefined);
});

export async function askAndTeach(paper: Paper, event: LabelEvent, messageId: string) {
  const guesses = candidatesOf(event);
  const labels = await pickLabels({ heading: "Teach a paper", about: nameOf(paper), guesses });
  return labels !== undefined && teach(paper, labels, messageId);
}

/**
 * Sends a paper with labels, and tells in the element `messageId` how the model follows.
 * Resolves to whether the paper was stored.
 */
export async function teach(paper: Paper, labels: string[], messageId: string): Promise<boolean> {
  try {
    if (!(await mayTeach())) return false;
    const before = await confidenceOf(paper, labels[0]!);
    const { ids } = await post<Receipt>("v1/papers", { ...paper, labels });
    const effect = element("span", {}, " ");
    const undo = button("plain", () => takeBack({ ...paper, id: ids[0] }, messageId), "Undo");
    say(messageId, "Taught as ", element("strong", {}, labels.join("; ")), ".", effect, undo);

    const show = async () => {
      const after = await confidenceOf(paper, labels[0]!);
      if (after.model === before.model) return;
      const text = ` Its confidence went from ${before.text} to ${after.text}. `;
      if (effect.textContent !== text) effect.textContent = text;
    };
    watched = { show, until: Date.now() + WATCH_MS };
    await Promise.allSettled([show(), refreshStatus()]);
    return true;
  } catch (error) {
    sayFailure(messageId, error);
    return false;
  }
}

async function confidenceOf(paper: Paper, label: string) {
  const event = await post<LabelEvent>(SCORING, paper);
  const found = candidatesOf(event).find((each) => foldLabel(each.label) === foldLabel(label));
  return { model: event.model, text: percent(found?.confidence ?? 0) };
}

/** The paper leaves the model, and comes back without a label. */
async function takeBack(paper: Paper, messageId: string): Promise<void> {
  try {
    watched = undefined;
    await post("v1/papers", [{ id: paper.id, deleted: true }, paper]);
    say(messageId, "Taken back.");
    await refreshStatus();
  } catch (error) {
    sayFailure(messageId, error);
  }
}
