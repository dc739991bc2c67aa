import { DIMENSIONS } from "../../shared/model/meaning/table.js";
import { Kernel } from "../../shared/wasm.js";
import { VECTOR_LENGTH } from "./title-vector.js";
import { withRoom } from "./word-topics.js";

/** See `kernel/index.ts`. */
interface Functions {
  bytesOfTopics(count: number): number;
  addVector(topics: number, topic: number, vector: number, times: number): number;
  setFactor(topics: number, topic: number, factor: number): void;
  multiply(vector: number, topics: number, chosen: number, count: number, out: number): void;
}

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
    const length = call.addVector(this.#sumsAt, topic, this.#vectorAt, change) / VECTOR_LENGTH;
    const titles = this.#titles[topic]! + change;
    this.#titles[topic] = titles;
    this.#lengths[topic] = length;
    const trust = length / (Math.sqrt(length * length + DOUBT * titles) || 1);
    call.setFactor(this.#sumsAt, topic, trust / VECTOR_LENGTH);
  }

  /** The sum of one less the cosine, from each of a topic's titles to their mean. */
  scatter(topic: number): number {
    return this.#titles[topic]! - this.#lengths[topic]!;
  }

  /** How near a title is to each of the first `count` of `topics`. Read it before any other call. */
  nearness(vector: Int8Array, topics: Int32Array, count: number): Float64Array {
    const { bytes, ints, doubles, call } = this.#kernel;
    bytes.set(vector, this.#vectorAt);
    ints.set(topics.subarray(0, count), this.#chosenAt / 4);
    call.multiply(this.#vectorAt, this.#sumsAt, this.#chosenAt, count, this.#productsAt);
    return doubles.subarray(this.#productsAt / 8, this.#productsAt / 8 + count);
  }

  #makeRoom(topics: number): void {
    const { call } = this.#kernel;
    const before = this.#titles.length;
    this.#titles = withRoom(this.#titles, topics);
    this.#lengths = withRoom(this.#lengths, topics);
    const room = this.#titles.length;
    call.releaseFrom(this.#chosenAt);
    call.allocateZeros(call.bytesOfTopics(room - before));
    this.#chosenAt = call.allocate(4 * room);
    this.#productsAt = call.allocate(8 * room);
  }
}
