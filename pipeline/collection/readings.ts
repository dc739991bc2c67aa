import { hashesOf, kindNumber } from "../../shared/features.js";
import { Embedder } from "../../shared/model/meaning/embedder.js";
import { VECTOR_LENGTH } from "../../shared/model/meaning/layout.js";
import { DIMENSIONS, MEANING_VERSION } from "../../shared/model/meaning/table.js";
import { usesMeaning } from "../../shared/settings.js";
import type { Labeller } from "../engine/labeller.js";
import type { Row } from "./row.js";

/** A title with fewer known words has less to teach. */
const ENOUGH_WORDS = 6;
/** A paper is typical if it has a few near neighbours among so many others. */
const PEERS = 1000;
const NEIGHBOURS = 10;
const KEYWORD = kindNumber("keyword");

interface Reading {
  vector: Float32Array;
  /** From 0 to 1. */
  legibility: number;
}

/** What the meaning table makes of rows. Where a state does without it, all rows are alike. */
export class Readings {
  readonly #peers: readonly Row[];
  readonly #labeller: Labeller;
  readonly #readings = new Map<Row, Reading>();
  #peerVectors: Float32Array[] | undefined;

  constructor(shuffled: readonly Row[], labeller: Labeller) {
    this.#peers = shuffled.slice(0, PEERS);
    this.#labeller = labeller;
  }

  likeness(a: Row, b: Row): number {
    return cosine(this.#read(a).vector, this.#read(b).vector);
  }

  /** From 0 to 1: high for a typical paper whose words the table knows. */
  promiseOf(row: Row): number {
    if (!this.#hasTable) return 1;
    const { vector, legibility } = this.#read(row);
    if (legibility === 0) return 0;
    this.#peerVectors ??= this.#peers.map((peer) => this.#read(peer).vector);
    const nearest = new Array<number>(NEIGHBOURS).fill(0);
    for (const peer of this.#peerVectors) {
      const likeness = peer === vector ? 0 : cosine(vector, peer);
      if (likeness <= nearest[0]!) continue;
      nearest[0] = likeness;
      nearest.sort((a, b) => a - b);
    }
    return (legibility * nearest.reduce((sum, each) => sum + each)) / NEIGHBOURS;
  }

  get #hasTable(): boolean {
    return usesMeaning(this.#labeller.learned.settings);
  }

  #read(row: Row): Reading {
    let reading = this.#readings.get(row);
    if (reading) return reading;
    reading = { vector: new Float32Array(VECTOR_LENGTH), legibility: 0 };
    const record = this.#labeller.features({ type: "paper", paper: row.paper });
    if (record.type === "paper" && this.#hasTable) {
      const embedder = Embedder.of(MEANING_VERSION);
      embedder.embed(record.features, reading.vector);
      const words = hashesOf(record.features, KEYWORD);
      const known = words.filter((word) => embedder.table.wordOf(KEYWORD, word) >= 0).length;
      // The table knows the commonest words of other languages, so a few gaps count for much.
      const share = known / Math.max(1, words.length);
      reading.legibility = share ** 3 * Math.min(1, known / ENOUGH_WORDS);
    }
    this.#readings.set(row, reading);
    return reading;
  }
}

function cosine(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < DIMENSIONS; i++) sum += a[i]! * b[i]!;
  return sum;
}
