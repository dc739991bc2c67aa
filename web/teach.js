import { post } from "./api.js";
import { element, say, sayFailure } from "./dom.js";
import { candidatesOf, foldLabel, percent } from "./format.js";
import { onStatus, refreshStatus, status } from "./status.js";

const SCORING = "v1/classify?top=100&minConfidence=0";

/** Shows the effect of the last lesson, once the model has changed. */
let showEffect;

onStatus((_status, changed) => {
  if (!changed.model) return;
  showEffect?.().catch(() => undefined);
  showEffect = undefined;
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
      effect.textContent = ` Its confidence went from ${before.text} to ${after.text}. `;
    };
    showEffect = undefined;
    await refreshStatus();
    if (status.answering.model === before.model) showEffect = show;
    else await show();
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
    showEffect = undefined;
    await post("v1/papers", [{ id: paper.id, deleted: true }, paper]);
    say(messageId, "Taken back.");
    await refreshStatus();
  } catch (error) {
    sayFailure(messageId, error);
  }
}
