import { SOURCES, SURE } from "../../pipeline/collection/types.js";
import { askIn, button, byId, element, fill, onClick, save, setText } from "../parts/dom.js";
import { counted, formatCount, percent } from "../parts/format.js";
import { request, withQuery } from "../server/api.js";
import type { Overview } from "../server/shapes.js";
import { act, tell, undo } from "./corrections.js";
import { onOverview } from "./overview.js";

const pathOf = (name: string) => `v1/collection/files/${encodeURIComponent(name)}`;

function showFigures({ papers, sources, toReview, estimate, following }: Overview): void {
  const own = sources.given + sources.corrected;
  const sure = papers - own - toReview;
  setText("own-count", formatCount(own));
  setText("sure-count", formatCount(sure));
  setText("left-count", formatCount(toReview));
  setText("sure-note", following ? "following the model…" : `guessed, over ${percent(SURE)} sure`);
  for (const [part, count] of Object.entries({ own, sure, left: toReview })) {
    byId(`${part}-share`).style.flexGrow = String(count);
  }
  const spread = estimate && element("small", {}, ` ±${Math.ceil(estimate.margin * 100)}`);
  fill("estimate", estimate ? percent(estimate.accuracy) : "–", spread);
  const unknown = own === papers ? "no guesses left" : "accuracy shows after about 100 reviews";
  const known = `of guesses are right, by ${estimate?.checks} random checks`;
  setText("estimate-note", estimate ? known : following ? "" : unknown);
}

function fileRow({ name, papers, leftOut }: Overview["files"][number], isOnly: boolean) {
  const facts = counted(papers, "paper") + (leftOut ? `, ${counted(leftOut, "row")} not read` : "");
  const download = () =>
    act(async () => {
      const withTopics = byId<HTMLInputElement>("with-topics").checked;
      await save(await request(withQuery(pathOf(name), { withTopics })));
    });
  return element(
    "li",
    {},
    element("div", {}, element("h2", {}, name), element("span", { class: "quiet" }, facts)),
    !isOnly && button("plain", () => remove(pathOf(name), `“${name}”`), "Remove"),
    button("primary", download, "Download"),
  );
}

async function remove(path: string, what: string): Promise<void> {
  const isAll = path === "v1/collection";
  setText("delete-heading", `Delete ${what}?`);
  byId("delete-forget").hidden = !isAll;
  const answer = await askIn("delete-dialog");
  if (answer === "") return;
  await act(async () => {
    await request(answer === "forget" ? `${path}?forget` : path, { method: "DELETE" });
    tell(`Deleted ${what}.`);
  });
}

onOverview((overview, changed) => {
  const { files, papers, sources, undoable } = overview;
  byId("welcome").hidden = papers > 0;
  byId("workspace").hidden = papers === 0;
  byId("undo").ariaDisabled = String(undoable === 0);
  showFigures(overview);
  for (const source of SOURCES) {
    const option = byId(`source-${source}`);
    setText(option.id, `${option.dataset.name} (${formatCount(sources[source])})`);
  }
  if (changed.files)
    fill(
      "files",
      files.map((file) => fileRow(file, files.length === 1)),
    );
});

onClick("undo", undo);
onClick("add-file", () => byId("file-input").click());
for (const id of ["delete", "delete-damaged"]) {
  onClick(id, () => remove("v1/collection", "the collection"));
}
