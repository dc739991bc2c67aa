import { answerView, inWords } from "./answer.js";
import { post } from "./api.js";
import { byId, filledFields, latestOnly, onSubmit, say, sayFailure, setText } from "./dom.js";
import { onStatus } from "./status.js";
import { teach } from "./teach.js";

const TYPING_PAUSE_MS = 150;
const form = byId("ask-form");
const teachForm = byId("teach-form");
const begin = latestOnly();
let typing;

/** `isAsked` is false when only the model has changed, which is not worth reading aloud. */
async function showAnswer(isAsked) {
  const isLatest = begin();
  const paper = filledFields(form);
  const isBlank = Object.keys(paper).length === 0;
  try {
    const event = isBlank ? undefined : await post("v1/classify?explain=true&top=4", paper);
    if (!isLatest()) return;
    byId("answer").replaceChildren(...(event ? [answerView(event)] : []));
    teachForm.hidden = isBlank;
    if (isAsked) setText("ask-says", event ? inWords(event) : "");
  } catch (error) {
    if (isLatest()) sayFailure("ask-message", error);
  }
}

onSubmit(form, () => showAnswer(true));

form.addEventListener("input", () => {
  say("ask-message");
  clearTimeout(typing);
  typing = setTimeout(showAnswer, TYPING_PAUSE_MS, true);
});

onSubmit(teachForm, async ({ label }) => {
  if (label && (await teach(filledFields(form), label, "ask-message"))) teachForm.reset();
});

onStatus((_status, changed) => changed.model && showAnswer(false));
