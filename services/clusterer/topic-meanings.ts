import { DIMENSIONS } from "../../shared/model/meaning/table.js";
import { Kernel } from "../../shared/wasm.js";
import { VECTOR_LENGTH } from "./title-vector.js";
import { withRoom } from "./word-topics.js";

/** See `kernel/index.ts`. */
interface Functions {
  addVector(sum: number, vector: number, times: number): number;
  multiply(vector: number, sums: number, chosen: number, count: number, out: number): void;
}

const SUM_BYTES = 4 * DIMENSIONS;
/** A few titles show a direction only roughly, so their topic seems less near to everything. */
const DOUBT = 3;

/**
 * For each topic the sum S of its m titles' unit vectors, and how near a title x is to it:
 *
 *     x · S / sqrt(S · S + DOUBT m)
 *
 * That nears the cosine as the topic grows.
 */
export class TopicMeanings {
  readonly #kernel = new Kernel<Functions>("services/clusterer");
  #titles = new Int32Array(0);
  #lengths = new Float64Array(0);
  /** What turns a product with the topic's sum into nearness. */
  #factors = new Float64Array(0);

  // Addresses in the kernel. The sums grow in place, and the last two move behind them.
  readonly #vectorAt = this.#kernel.call.allocate(DIMENSIONS);
  readonly #sumsAt = this.#kernel.call.allocate(0);
  #chosenAt = this.#sumsAt;
  #productsAt = this.#sumsAt;

  /** Counts a title in a topic (+1), or takes it out again (-1). */
  count(vector: Int8Array, topic: number, change: 1 | -1): void {
    if (topic >= this.#titles.length) this.#makeRoom(topic + 1);
    const { bytes, call } = this.#kernel;
    bytes.set(vector, this.#vectorAt);
    const sumAt = this.#sumsAt + topic * SUM_BYTES;
    const squares = call.addVector(sumAt, this.#vectorAt, change) / VECTOR_LENGTH ** 2;
    const titles = this.#titles[topic]! + change;
    this.#titles[topic] = titles;
    this.#lengths[topic] = Math.sqrt(squares);
    this.#factors[topic] = 1 / VECTOR_LENGTH ** 2 / (Math.sqrt(squares + DOUBT * titles) || 1);
  }

  /** The sum of one less the cosine, from each of a topic's titles to their mean. */
  scatter(topic: number): number {
    return this.#titles[topic]! - this.#lengths[topic]!;
  }

  /** Writes to `out` how near a title is to each of the first `count` of `topics`. */
  nearness(vector: Int8Array, topics: Int32Array, count: number, out: Float64Array): void {
    const { bytes, ints, doubles, call } = this.#kernel;
    const chosen = this.#chosenAt / 4;
    const products = this.#productsAt / 8;
    bytes.set(vector, this.#vectorAt);
    for (let i = 0; i < count; i++) ints[chosen + i] = topics[i]!;
    call.multiply(this.#vectorAt, this.#sumsAt, this.#chosenAt, count, this.#productsAt);
    for (let i = 0; i < count; i++) out[i] = doubles[products + i]! * this.#factors[topics[i]!]!;
  }

  #makeRoom(topics: number): void {
    const { call } = this.#kernel;
    const before = this.#titles.length;
    this.#titles = withRoom(this.#titles, topics);
    this.#lengths = withRoom(this.#lengths, topics);
    this.#factors = withRoom(this.#factors, topics);
    const room = this.#titles.length;
    call.releaseFrom(this.#chosenAt);
    call.allocateZeros((room - before) * SUM_BYTES);
    this.#chosenAt = call.allocate(4 * room);
    this.#productsAt = call.allocate(8 * room);
  }
}
