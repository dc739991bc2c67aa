import "./collection/facets.js";
import "./collection/file-dialog.js";
import "./collection/progress.js";
import "./collection/review.js";
import "./collection/table.js";
import "./live/ask.js";
import "./live/review.js";
import "./live/stream.js";
import "./live/topics.js";
import { onOverview } from "./collection/overview.js";
import { byId, setText } from "./parts/dom.js";
import { counted } from "./parts/format.js";
import { showView } from "./parts/views.js";
import type { Status } from "./server/shapes.js";
import { onStatus, pollStatus } from "./server/status.js";

/** With fewer papers a label than this, answers rest on little more than the labels' names. */
const FEW_PAPERS_A_LABEL = 10;

function noticeOf({ answering: { source, name }, papers, labelCount, mode }: Status): string {
  if (source === "named") {
    return `The saved model “${name}” answers here. What you teach is stored, and does not change it.`;
  }
  if (source === "starter") {
    const waiting = mode === "kafka" ? " The stream waits for the first labelled paper." : "";
    return `Nothing is learned yet, so the starter model “${name}” answers.${waiting}`;
  }
  if (papers >= FEW_PAPERS_A_LABEL * Math.min(10, Math.max(2, labelCount))) return "";
  return `Your model has learned ${counted(papers, "paper")}, and knows ${counted(labelCount, "label")}. It gets much better with ${FEW_PAPERS_A_LABEL} or more papers of each.`;
}

onStatus((status) => {
  const { answering, papers, labelCount, labelsPastLimit, from, mode } = status;
  const facts = [
    `${counted(papers - (from?.papers ?? 0), "paper")} learned${from ? ` on top of “${from.name}”` : ""}`,
    labelCount > 0 && counted(labelCount, "label"),
    labelsPastLimit && `${counted(labelsPastLimit, "label")} past the limit`,
    mode === "kafka" && "on Kafka",
  ];
  setText("model", facts.filter(Boolean).join(" · "));
  byId("model").title = `Model ${answering.name ?? answering.model}`;
  setText("notice", noticeOf(status));
  byId("notice").hidden = noticeOf(status) === "";
  byId("no-collection").hidden = mode !== "kafka";
  byId("welcome-steps").hidden = mode === "kafka";
});

let isFirst = true;
onOverview(({ papers }) => {
  if (isFirst && papers > 0) showView("collection");
  isFirst = false;
});

showView();
pollStatus();
