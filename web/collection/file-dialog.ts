import { MAX_FILE_BYTES, MEGABYTE } from "../../gateway/limits.js";
import { messageOf } from "../../shared/errors.js";
import {
  byId,
  fill,
  filledFields,
  latestOnly,
  onClick,
  onSubmit,
  save,
  say,
  sayFailure,
  setText,
} from "../parts/dom.js";
import { mayTeach } from "../parts/first-lesson.js";
import { counted, formatCount } from "../parts/format.js";
import { upload } from "../server/api.js";
import type { Preview } from "../server/shapes.js";
import { refreshStatus, status } from "../server/status.js";
import { inPageTerms, showPreview } from "./file-preview.js";
import { refreshOverview } from "./overview.js";
import { sendToPipeline } from "./send.js";
import { offerStart, resetStart, start } from "./start.js";

const dialog = byId<HTMLDialogElement>("file");
const form = byId<HTMLFormElement>("file-columns");
const input = byId<HTMLInputElement>("file-input");
const begin = latestOnly();

let file: File;
/** Undefined while the file is being read or sent, or if it holds no paper. */
let preview: Preview | undefined;

function setPreview(next: Preview | undefined): void {
  preview = next?.papers ? next : undefined;
  for (const action of byId("file-actions").querySelectorAll("[type=button]")) {
    action.ariaDisabled = String(!preview);
  }
}

function choose(chosen: File | undefined): void {
  if (!chosen) return;
  file = chosen;
  form.reset();
  resetStart();
  for (const id of ["file-menus", "file-papers", "file-warnings", "file-outcome"]) fill(id);
  setText("file-heading", file.name);
  dialog.dataset.mode = status?.mode;
  if (!dialog.open) dialog.showModal();
  byId("file-heading").focus();
  read();
}

async function read(): Promise<void> {
  const isLatest = begin();
  const chosen = filledFields(form);
  setPreview(undefined);
  say("file-message", "Reading…");
  try {
    if (file.size > MAX_FILE_BYTES) {
      const limit = MAX_FILE_BYTES / MEGABYTE;
      throw new Error(`This page takes ${limit} MB; give the file to papersort annotate.`);
    }
    const next: Preview = await (await upload("v1/preview", file, chosen)).json();
    if (!isLatest()) return;
    showPreview(next, chosen);
    offerStart(next);
    setPreview(next);
  } catch (error) {
    if (isLatest()) sayFailure("file-message", inPageTerms(messageOf(error)));
  }
}

function onAction(id: string, doing: string, work: (shown: Preview) => Promise<unknown>): void {
  onClick(id, async () => {
    const shown = preview;
    if (!shown) return;
    setPreview(undefined);
    say("file-outcome", doing);
    try {
      await work(shown);
      if (byId("file-outcome").textContent === doing) say("file-outcome");
    } catch (error) {
      sayFailure("file-outcome", inPageTerms(messageOf(error)));
    }
    setPreview(shown);
    await refreshStatus();
  });
}

onAction("file-add", "Learning and labelling…", async () => {
  await start();
  await upload("v1/collection/files", file, filledFields(form));
  await refreshOverview();
  dialog.close();
  location.hash = "collection";
});

onAction("file-send", "Sending…", async ({ labelled }) => {
  if (labelled > 0 && !(await mayTeach())) return;
  await sendToPipeline(file, filledFields(form), (sent, total) =>
    say("file-outcome", `Sent ${formatCount(sent)} of ${counted(total, "record")}.`),
  );
});

onAction("file-save", "Labelling…", async () => {
  await save(await upload("v1/annotate", file, filledFields(form)));
});

form.addEventListener("change", read);
onSubmit(form, read);

input.addEventListener("change", () => {
  choose(input.files?.[0]);
  // So that choosing the same file again counts as a change.
  input.value = "";
});

for (const zone of document.querySelectorAll(".drop")) {
  zone.addEventListener("click", () => input.click());
}

// The whole page takes a drop: on a miss, the browser would leave the page for the file.
for (const type of ["dragover", "dragleave", "drop"] as const) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") choose(event.dataTransfer.files[0]);
  });
}
