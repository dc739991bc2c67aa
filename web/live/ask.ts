import type { LabelEvent } from "../../shared/events.js";
import { answerView, explain, inWords } from "../parts/answer.js";
import {
  byId,
  fill,
  filledFields,
  latestOnly,
  onClick,
  onSubmit,
  say,
  sayFailure,
  setText,
} from "../parts/dom.js";
import { onStatus } from "../server/status.js";
import { askAndTeach } from "./teach.js";

const TYPING_PAUSE_MS = 150;
const form = byId<HTMLFormElement>("ask-form");
const begin = latestOnly();
let typing: number | undefined;
let shown: LabelEvent | undefined;

/** `isAsked` is false when only the model has changed, which is not worth reading aloud. */
async function showAnswer(isAsked: boolean): Promise<void> {
  const isLatest = begin();
  const paper = filledFields(form);
  try {
    const event = Object.keys(paper).length > 0 ? await explain(paper) : undefined;
    if (!isLatest()) return;
    shown = event;
    fill("answer", event && answerView(event));
    byId("teach").hidden = !event;
    if (isAsked) setText("ask-says", event ? inWords(event) : "");
  } catch (error) {
    if (isLatest()) sayFailure("ask-message", error);
  }
}

onSubmit(form, () => showAnswer(true));

form.addEventListener("input", () => {
  say("ask-message");
  clearTimeout(typing);
  typing = window.setTimeout(showAnswer, TYPING_PAUSE_MS, true);
});

onClick("teach", () => shown && askAndTeach(filledFields(form), shown, "ask-message"));
onStatus((_status, changed) => changed.model && showAnswer(false));
