import { messageOf } from "../../shared/errors.js";

export type Child = Node | string | false | null | undefined;
type Attribute = string | number | undefined | ((event: Event) => unknown);

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** Makes an element. Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, Attribute> = {},
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    if (typeof value === "function") made.addEventListener(name, value);
    else if (name.startsWith("--")) made.style.setProperty(name, String(value));
    else made.setAttribute(name, String(value));
  }
  made.append(...present(children.flat()));
  return made;
}

export function button(kind: string, click: () => unknown, ...children: Child[]) {
  return element("button", { type: "button", class: kind, click }, children);
}

export function fill(id: string, ...children: (Child | Child[])[]): void {
  byId(id).replaceChildren(...present(children.flat()));
}

function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

/** Leaves the same text alone, so that a screen reader does not repeat it. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function say(id: string, ...content: Child[]): void {
  byId(id).classList.remove("failed");
  fill(id, content);
}

export function sayFailure(id: string, error: unknown): void {
  say(id, messageOf(error));
  byId(id).classList.add("failed");
}

export function onClick(id: string, handle: () => unknown): void {
  byId(id).addEventListener("click", handle);
}

export function onSubmit(
  form: HTMLFormElement,
  handle: (fields: Record<string, string>) => unknown,
): void {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    handle(filledFields(form));
  });
}

export function filledFields(form: HTMLFormElement): Record<string, string> {
  const fields = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
  return Object.fromEntries(fields.filter(([, value]) => value !== ""));
}

/** Shows a dialog, and gives the value that it closed with: none for Escape. */
export function askIn(id: string): Promise<string> {
  const dialog = byId<HTMLDialogElement>(id);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}

/** Does what a key stands for, unless it was typed into a field or is meant for the browser. */
export function onKeys(target: HTMLElement, actions: Record<string, () => unknown>): void {
  target.addEventListener("keydown", (event) => {
    const from = event.target as Element;
    const isTyped = from.closest("input:not([type=checkbox]), textarea, select, dialog");
    const isPress = ["Enter", " "].includes(event.key) && from.closest("button, summary, a, input");
    const control = event.ctrlKey || event.metaKey ? "Ctrl+" : "";
    const shift = event.shiftKey && event.key.length > 1 ? "Shift+" : "";
    const action = actions[control + shift + event.key];
    if (!action || isTyped || isPress || event.altKey) return;
    event.preventDefault();
    action();
  });
}

/** Gives each caller a test of whether it is still the latest, since answers may overtake. */
export function latestOnly(): () => () => boolean {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

/** Saves a download under the name that the server gave it. */
export async function save(response: Response): Promise<void> {
  const name = decodeURIComponent(response.headers.get("content-disposition")!.split("''")[1]!);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
