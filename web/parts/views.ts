import { byId } from "./dom.js";

const VIEWS = ["live", "collection"] as const;
export type View = (typeof VIEWS)[number];

/** Shows the view that the address names, or else this one. */
export function showView(otherwise: View = "live"): void {
  const shown = VIEWS.find((view) => location.hash === `#${view}`) ?? otherwise;
  for (const view of VIEWS) {
    byId(`${view}-view`).hidden = view !== shown;
    byId(`${view}-tab`).ariaCurrent = view === shown ? "page" : null;
  }
}

window.addEventListener("hashchange", () => showView());
