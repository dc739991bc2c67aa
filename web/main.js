import "./ask.js";
import "./file.js";
import "./review.js";
import "./stream.js";
import "./topics.js";
import { byId, element, setText } from "./dom.js";
import { counted } from "./format.js";
import { onStatus, pollStatus } from "./status.js";

/** With fewer papers a label than this, answers are little more than guesses. */
const FEW_PAPERS_A_LABEL = 10;

function noticeOf({ answering: { source, name }, papers, labels, mode }) {
  if (source === "named") {
    return `The saved model “${name}” answers here. What you teach is stored, and does not change it.`;
  }
  if (source === "starter") {
    const waiting = mode === "kafka" ? " The stream waits for that paper." : "";
    return `Nothing is learned yet, so the starter model “${name}” answers. The first paper that you teach starts your own model, which takes its place.${waiting}`;
  }
  if (papers >= FEW_PAPERS_A_LABEL * Math.max(2, Object.keys(labels).length)) return "";
  return `Your model has learned ${counted(papers, "paper")}, and knows only their labels. Teach it ${FEW_PAPERS_A_LABEL} or more of each, or drop a labelled file.`;
}

onStatus((status) => {
  const { answering, papers, mode } = status;
  const facts = [
    `${counted(papers, "paper")} learned`,
    answering.labels.length > 0 && `model ${answering.name ?? answering.model}`,
    mode === "kafka" && "on Kafka",
  ];
  setText("model", facts.filter(Boolean).join(" · "));
  setText("notice", noticeOf(status));
  byId("notice").hidden = noticeOf(status) === "";
});

let offered = "";
onStatus(({ answering, labels }) => {
  const known = [...new Set([...answering.labels, ...Object.keys(labels)])];
  // Replacing them would close the list that someone is choosing from.
  if (JSON.stringify(known) === offered) return;
  offered = JSON.stringify(known);
  byId("known-labels").replaceChildren(...known.map((value) => element("option", { value })));
});

pollStatus();
