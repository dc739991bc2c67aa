/** A stream of bytes that reads one piece ahead and can tell when its pipe has gone quiet. */
export class Feed {
  /** What ended the stream early. It is kept here so that what came before can be used first. */
  failure: unknown;
  readonly #pieces: AsyncIterator<Buffer>;
  #upcoming: Promise<Buffer | undefined>;

  constructor(pieces: AsyncIterable<Buffer>) {
    this.#pieces = pieces[Symbol.asyncIterator]();
    this.#upcoming = this.#pull();
  }

  /** The next piece, or undefined at the end. */
  async next(): Promise<Buffer | undefined> {
    const piece = await this.#upcoming;
    if (piece) this.#upcoming = this.#pull();
    return piece;
  }

  /** Whether nothing arrives within the given time. */
  async staysQuiet(milliseconds: number): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<boolean>((resolve) => {
      // One more turn of the event loop, in which bytes that came during busy work are seen.
      timer = setTimeout(() => setImmediate(resolve, true), milliseconds);
    });
    const quiet = await Promise.race([this.#upcoming.then(() => false), timeout]);
    clearTimeout(timer);
    return quiet;
  }

  async #pull(): Promise<Buffer | undefined> {
    try {
      return (await this.#pieces.next()).value;
    } catch (error) {
      this.failure = error;
      return undefined;
    }
  }
}

export interface Peeked {
  head: Buffer;
  /** The whole stream, head included. */
  bytes: AsyncIterable<Buffer>;
}

/** Reads until the first bytes are `enough`, or the stream ends, and loses none of them. */
export async function peek(
  stream: AsyncIterable<Buffer>,
  enough: (head: Buffer) => boolean,
): Promise<Peeked> {
  const feed = new Feed(stream);
  let head: Buffer = Buffer.alloc(0);
  while (!enough(head)) {
    const piece = await feed.next();
    if (!piece) break;
    head = Buffer.concat([head, piece]);
  }
  async function* bytes(): AsyncGenerator<Buffer> {
    for (let piece: Buffer | undefined = head; piece; piece = await feed.next()) yield piece;
    if (feed.failure) throw feed.failure;
  }
  return { head, bytes: bytes() };
}
