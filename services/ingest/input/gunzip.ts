import { createGunzip } from "node:zlib";
import { messageOf, PapersortError, systemCodeOf } from "../../../shared/errors.js";

/** Deflate expands a thousandfold at most, so this bounds the memory that one step can take. */
const STEP_BYTES = 64 * 1024;

/**
 * Decompresses gzip of any number of members. It steps zlib by hand, because a piped stream
 * drops the output that it still holds when the input turns out to be cut short.
 */
export async function* gunzip(input: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const zlib = createGunzip({ chunkSize: 512 * 1024 });
  const output: Buffer[] = [];
  let failure: unknown;
  let wake = () => {};
  zlib.on("data", (piece: Buffer) => output.push(piece));
  zlib.on("error", (error) => {
    failure = error;
  });
  zlib.on("close", () => wake());

  async function* step(bytes?: Buffer): AsyncGenerator<Buffer> {
    if (!zlib.closed) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        if (bytes) zlib.write(bytes, (error) => error || resolve());
        else zlib.end();
      });
    }
    yield* output.splice(0);
    if (failure) throw damaged(name, failure);
  }

  try {
    for await (const piece of input) {
      for (let at = 0; at < piece.length; at += STEP_BYTES) {
        yield* step(piece.subarray(at, at + STEP_BYTES));
      }
    }
    yield* step();
  } finally {
    zlib.destroy();
  }
}

function damaged(name: string, cause: unknown): PapersortError {
  const cutShort = systemCodeOf(cause) === "Z_BUF_ERROR";
  // On damage, unlike at a cut, zlib withholds the block of output that it was filling.
  const fault = cutShort
    ? "is cut short, so only the records before that point were read"
    : `is damaged (${messageOf(cause)}), so not all of its records were read`;
  return new PapersortError("input", `The gzip file ${name} ${fault}; download or copy it again.`, {
    cause,
  });
}
