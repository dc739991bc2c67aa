import { post } from "./api.js";
import { element, say, sayFailure } from "./dom.js";
import { candidatesOf, foldLabel, percent } from "./format.js";
import { onStatus, refreshStatus } from "./status.js";

const SCORING = "v1/classify?top=100&minConfidence=0";

/** On Kafka, other models may come before the one that holds a lesson. */
const WATCH_MS = 30_000;

/** The last lesson: how to show its effect, and until when. */
let watched;

onStatus((_status, changed) => {
  if (changed.model && watched && Date.now() < watched.until) watched.show().catch(() => undefined);
});

/**
 * Sends a paper with a label, and tells in the element `messageId` how the model follows.
 * Resolves to whether the paper was stored.
 */
export async function teach(paper, label, messageId) {
  try {
    const before = await confidenceOf(paper, label);
    const { ids } = await post("v1/papers", { ...paper, labels: [label] });
    const effect = element("span", {}, " ");
    const undo = () => takeBack({ ...paper, id: ids[0] }, messageId);
    const undoButton = element("button", { type: "button", class: "plain", click: undo }, "Undo");
    say(messageId, "Taught as ", element("strong", {}, label), ".", effect, undoButton);

    const show = async () => {
      const after = await confidenceOf(paper, label);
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

async function confidenceOf(paper, label) {
  const event = await post(SCORING, paper);
  const found = candidatesOf(event).find((each) => foldLabel(each.label) === foldLabel(label));
  return { model: event.model, text: percent(found?.confidence ?? 0) };
}

/** The paper leaves the model, and comes back without a label. */
async function takeBack(paper, messageId) {
  try {
    watched = undefined;
    await post("v1/papers", [{ id: paper.id, deleted: true }, paper]);
    say(messageId, "Taken back.");
    await refreshStatus();
  } catch (error) {
    sayFailure(messageId, error);
  }
}
