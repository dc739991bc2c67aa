import { randomBytes } from "node:crypto";
import { offsetOf } from "../../../shared/kafka/client/offsets.js";
import { Writer } from "../../../shared/kafka/client/writer.js";
import type { ChainPoint } from "../../../shared/kafka/deployment/model/manifest.js";
import { pieceKey, type Segment, toPieces } from "../../../shared/kafka/deployment/model/pieces.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";

/** Below this a chain is cheap to read, however small its base. */
const SMALLEST_WORTH_FOLDING = 4 * 2 ** 20;

/**
 * A base and its deltas on one partition of `model`. Pieces are written outside any transaction:
 * they mean nothing until a cut names them, and only the partition's owner can commit one.
 */
export class Chain {
  readonly start: ChainPoint;
  baseEnd: ChainPoint;
  end: ChainPoint;
  readonly #session: Session;
  readonly #writer: Writer;
  #bytes = 0;
  #baseBytes = 0;

  static async begin(
    session: Session,
    base: Iterable<Segment> | AsyncIterable<Segment>,
  ): Promise<Chain> {
    const { link, context, partition } = session;
    const offset = await offsetOf(link, { topic: context.topics.model, partition }, "end");
    const start = { chain: randomBytes(9).toString("base64url"), pieces: 0, offset, countBytes: 0 };
    const chain = new Chain(session, await Writer.open(link), start);
    for await (const segment of base) await chain.append([segment]);
    chain.baseEnd = chain.end;
    chain.#baseBytes = chain.#bytes;
    return chain;
  }

  private constructor(session: Session, writer: Writer, start: ChainPoint) {
    this.#session = session;
    this.#writer = writer;
    this.start = start;
    this.baseEnd = start;
    this.end = start;
  }

  get deltasOutweighBase(): boolean {
    return this.#bytes - this.#baseBytes > Math.max(this.#baseBytes, SMALLEST_WORTH_FOLDING);
  }

  async append(segments: Segment[]): Promise<void> {
    const { context, partition } = this.#session;
    const { chain, pieces } = this.end;
    const outputs = segments.flatMap(toPieces).map((value, i) => ({
      topic: context.topics.model,
      partition,
      key: pieceKey(chain, pieces + i),
      value,
    }));
    if (outputs.length === 0) return;
    const ends = await this.#writer.send(outputs);
    const countBytes = segments
      .filter(({ kind }) => kind === "counts")
      .reduce((sum, { bytes }) => sum + bytes.length, this.end.countBytes ?? 0);
    this.end = { chain, pieces: pieces + outputs.length, offset: ends.at(-1)!, countBytes };

    const bytes = outputs.reduce((sum, { value }) => sum + value.length, 0);
    this.#bytes += bytes;
    context.metrics.counter("snapshot_bytes_total", "Bytes written to the model topic.").inc(bytes);
  }
}
