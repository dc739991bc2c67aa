import { type Source, SURE } from "../../pipeline/collection/types.js";
import { messageOf } from "../../shared/errors.js";
import { answerView, explain } from "../parts/answer.js";
import { element } from "../parts/dom.js";
import { bylineOf, chips, nameOf, percent, titleText } from "../parts/format.js";
import type { CollectedPaper } from "../server/shapes.js";

const SOURCE_NAMES: Record<Source, string> = {
  given: "in file",
  corrected: "by you",
  model: "",
  none: "",
};

/** A row of the table. It stays the same element while its labels change. */
export class PaperRow {
  readonly element: HTMLTableRowElement;
  item: CollectedPaper;
  readonly #box: HTMLInputElement;
  readonly #labels = element("button", { type: "button", class: "chips", tabindex: -1 });
  readonly #certainty = element("td", { class: "certainty" });
  readonly #details = element("div", { class: "details", hidden: "" });

  constructor(item: CollectedPaper, on: { select(asRange: boolean): void; edit(): void }) {
    const name = nameOf(item.paper);
    this.item = item;
    this.#box = element("input", { type: "checkbox", tabindex: -1, "aria-label": name });
    this.#box.addEventListener("click", (event) => on.select(event.shiftKey));
    this.#labels.addEventListener("click", on.edit);
    const heading = element(
      "div",
      { class: "paper", click: () => getSelection()?.isCollapsed && this.toggleDetails() },
      titleText(name),
      element("small", { dir: "auto" }, bylineOf(item.paper)),
    );
    this.element = element(
      "tr",
      { tabindex: -1 },
      element("td", {}, element("label", {}, this.#box)),
      element("td", {}, heading),
      element("td", {}, this.#labels),
      this.#certainty,
      element("td", { class: "more" }, this.#details),
    );
    this.show(item);
  }

  get isSelected(): boolean {
    return this.element.ariaSelected === "true";
  }

  set isSelected(isSelected: boolean) {
    this.element.ariaSelected = String(isSelected);
    this.#box.checked = isSelected;
  }

  show(item: CollectedPaper): void {
    const { source, labels, guesses } = item;
    const confidence = guesses[0]?.confidence ?? 0;
    this.item = item;
    this.element.dataset.source = source;
    this.#labels.replaceChildren(...chips(labels));
    this.#certainty.classList.toggle("doubtful", source === "model" && confidence < SURE);
    this.#certainty.textContent = source === "model" ? percent(confidence) : SOURCE_NAMES[source];
  }

  async toggleDetails(): Promise<void> {
    const { paper, source } = this.item;
    this.#details.hidden = !this.#details.hidden;
    if (this.#details.hidden) return;
    const quiet = (text: string) => element("p", { class: "quiet", dir: "auto" }, text);
    const inFile = source === "corrected" && paper.labels?.join("; ");
    const facts = [paper.abstract, inFile && `In your file: ${inFile}`, `Id: ${paper.id}`];
    this.#details.replaceChildren(...facts.flatMap((text) => (text ? quiet(text) : [])));
    // What the model says of a paper that it has learned would only flatter it.
    if (source === "given" || source === "corrected") return;
    this.#details.append(await explain(paper).then(answerView, (error) => quiet(messageOf(error))));
  }
}
