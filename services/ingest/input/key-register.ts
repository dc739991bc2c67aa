import { option } from "../../../shared/errors.js";
import { isSamePaper, type KeyedPaper } from "../formats/keys.js";
import type { Chunk } from "./chunks.js";
import type { Layout } from "./layout.js";
import { MAX_REGISTERED_KEYS } from "./limits.js";
import type { ReadOptions } from "./options.js";
import { parseChunk } from "./parse-chunk.js";

/** By spare id, the papers whose key an earlier paper holds: true if that has the same title. */
export type Displaced = Map<string, boolean>;

/**
 * Remembers which paper came first under each BibTeX key and RIS `ID` of one read. Chunks are
 * parsed on any thread and in any order, so this is settled before they are handed out.
 */
export class KeyRegister {
  readonly #holders = new Map<string, KeyedPaper>();
  readonly #options: ReadOptions;

  constructor(options: ReadOptions) {
    this.#options = options;
  }

  /** Marks the chunk's papers that must take their spare ids. */
  settle(chunk: Chunk): void {
    if (!mayReuseKeys(chunk.layout) || this.#options.idColumn !== undefined) return;
    const displaced: Displaced = new Map();
    parseChunk(chunk, this.#options, (outcome) => {
      if (outcome.type !== "paper" || !outcome.keyed) return;
      const { paper, keyed } = outcome;
      const holder = this.#holders.get(paper.id);
      if (holder) {
        if (!isSamePaper(holder, keyed)) displaced.set(keyed.spareId, holder.title === keyed.title);
      } else if (this.#holders.size < MAX_REGISTERED_KEYS) {
        // A copy, since a slice of a string keeps the whole entry in memory.
        this.#holders.set(...structuredClone<[string, KeyedPaper]>([paper.id, keyed]));
      }
    });
    if (displaced.size === 0) return;
    chunk.displaced = displaced;
    chunk.notices = [
      ...(chunk.notices ?? []),
      `${chunk.source} gives different papers the same key, so the later ones have ids of the form key~code; ${option("idColumn")} takes ids from another field.`,
    ];
  }
}

function mayReuseKeys(layout: Layout): boolean {
  if (layout.format === "tagged") return layout.dialect === "ris";
  if (layout.format !== "table") return layout.format === "bibtex";
  // There an id is made without the title.
  return layout.columns.title === undefined && layout.mended?.title !== undefined;
}
