import { answerView } from "./answer.js";
import { batches, post, readFile } from "./api.js";
import { byId, element, latestOnly, onSubmit, say, sayFailure, setText } from "./dom.js";
import { downloadLabels } from "./download.js";
import { counted, nameOf, number, paperLine } from "./format.js";
import { refreshStatus } from "./status.js";

const MAX_FILE_MB = 10;
const FIRST_ROWS = 8;
const MORE_ROWS = 100;
const MOST_REJECTS = 5;

const sendButton = byId("file-send");
const list = byId("file-papers");
const begin = latestOnly();
/** The file on show, its records, and each paper with its event. */
let shown;

async function open(file, columns = {}) {
  const isLatest = begin();
  shown = { file, records: [], results: [] };
  clear(file.name);
  try {
    if (file.size > MAX_FILE_MB * 2 ** 20) {
      throw new Error(`This page takes ${MAX_FILE_MB} MB; give the file to papersort classify.`);
    }
    const content = await readFile(file, columns);
    const results = [];
    for (const record of content.records) record.otherId = content.otherIds[record.id];
    for (const papers of batches(content.records.filter((record) => !record.deleted))) {
      if (!isLatest()) return;
      const events = await post("v1/classify", papers);
      results.push(...papers.map((paper, i) => ({ paper, event: events[i] })));
    }
    if (!isLatest()) return;
    shown = { file, records: content.records, results };
    describe(content);
    showRows(FIRST_ROWS);
  } catch (error) {
    if (isLatest()) sayFailure("file-message", error);
  }
}

function clear(name) {
  byId("file").hidden = false;
  setText("file-heading", name);
  byId("file-heading").focus();
  say("file-message", "Reading…");
  for (const id of ["file-papers", "file-rejects"]) byId(id).replaceChildren();
  for (const id of ["file-actions", "file-more"]) byId(id).hidden = true;
}

function describe({ records, rejects, skipped, notices }) {
  const lessons = records.filter((record) => record.labels).length;
  const retractions = records.length - shown.results.length;
  const facts = [
    counted(shown.results.length, "paper"),
    lessons > 0 && `${number(lessons)} with a label of their own`,
    retractions > 0 && counted(retractions, "retraction"),
    ...Object.entries(skipped).map(([reason, count]) => `${number(count)} skipped (${reason})`),
    rejects.length > 0 && `${number(rejects.length)} unreadable`,
  ];
  say("file-message", `${facts.filter(Boolean).join(", ")}. Nothing is stored until you send it.`);
  const rejectRows = rejects
    .slice(0, MOST_REJECTS)
    .map(({ source, line, reason }) => element("li", {}, `${source}:${line}: ${reason}`));
  byId("file-rejects").replaceChildren(
    ...notices.map((notice) => element("li", {}, notice)),
    ...rejectRows,
  );
  sendButton.textContent = lessons > 0 ? "Send and learn" : "Send to the pipeline";
  sendButton.ariaDisabled = "false";
  byId("file-actions").hidden = records.length === 0;
}

function showRows(count) {
  const start = list.children.length;
  list.append(...shown.results.slice(start, start + count).map(row));
  byId("file-more").hidden = list.children.length === shown.results.length;
}

function row({ paper, event }) {
  const evidence = element("div");
  async function toggle({ target }) {
    if (!target.open) return;
    const view = await post("v1/classify?explain=true&top=4", paper).then(answerView, (error) =>
      element("p", { class: "failed" }, error.message),
    );
    evidence.replaceChildren(view);
  }
  const line = paperLine("summary", nameOf(paper), event);
  return element("li", {}, element("details", { toggle }, line, evidence));
}

async function send() {
  if (sendButton.ariaDisabled === "true") return;
  sendButton.ariaDisabled = "true";
  const sending = shown;
  let sent = 0;
  try {
    for (const records of batches(sending.records)) {
      sent += (await post("v1/papers", records)).accepted;
      if (shown !== sending) continue;
      say("file-message", `Sent ${number(sent)} of ${counted(sending.records.length, "record")}.`);
    }
    await refreshStatus();
  } catch (error) {
    sendButton.ariaDisabled = "false";
    sayFailure("file-message", error);
  }
}

function choose(file) {
  byId("file-columns").reset();
  if (file) open(file);
}

sendButton.addEventListener("click", send);
byId("file-more").addEventListener("click", () => showRows(MORE_ROWS));
byId("file-save").addEventListener("click", () => downloadLabels(shown.file.name, shown.results));
onSubmit(byId("file-columns"), (columns) => open(shown.file, columns));

byId("file-close").addEventListener("click", () => {
  byId("file").hidden = true;
  byId("file-input").focus();
});

byId("file-input").addEventListener("change", ({ target }) => {
  choose(target.files[0]);
  // So that choosing the same file again counts as a change.
  target.value = "";
});

// The whole page takes a drop: on a miss, the browser would leave the page for the file.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("ready", type === "dragover");
    if (type === "drop") choose(event.dataTransfer.files[0]);
  });
}
