import { constants, createReadStream, open } from "node:fs";
import { stat } from "node:fs/promises";
import { addAbortSignal, type Readable } from "node:stream";
import { promisify } from "node:util";
import { PapersortError } from "../../../shared/errors.js";
import { peek } from "./feed.js";
import { STANDARD_INPUT, unreadable } from "./files.js";
import { refuseForeign } from "./foreign.js";
import { LINE_FEED } from "./framing/framer.js";
import { gunzip } from "./gunzip.js";
import { MAX_CONTAINER_DEPTH, MEGABYTE } from "./limits.js";
import { onDisk } from "./on-disk.js";

/** One file, pipe or member of an archive. */
export interface Source {
  name: string;
  bytes: AsyncIterable<Buffer>;
  /** Whether it is a pipe, whose next bytes may be a long time coming. */
  live: boolean;
  /** How many bytes of the outermost file have been consumed. */
  position(): number;
  /** Set when these bytes are exactly a file on disk. */
  path?: string;
  /** Set for a sheet or a flat Parquet file, whose rows come as one JSON list a line. */
  cells?: { firstLine: number; sheet?: { name: string; part: string } };
  /** Set for any other Parquet file. */
  isJsonLines?: boolean;
  notices?: string[];
}

/** What a container needs to know of its reader. */
export interface Opening {
  /** Aborting it closes everything. */
  signal: AbortSignal;
  sheet?: string;
  /** Whether a sheet that starts with these rows is the one to read. */
  isWanted?(lines: string[]): boolean;
  /** The places of the columns that will be read, if not all will. */
  usedColumns?(header: string[]): number[] | undefined;
}

/** Opens a path and gives what it holds, decompressed. */
export async function* openSources(path: string, opening: Opening): AsyncGenerator<Source> {
  const name = path === STANDARD_INPUT ? "stdin" : path;
  const { stream, live } = await openStream(path).catch((error) => {
    throw unreadable(name, error);
  });
  // Errors reach the reader through iteration; after it has left they concern nobody.
  stream.on("error", () => undefined);
  if (stream.readableEnded) return;
  addAbortSignal(opening.signal, stream);
  let position = 0;
  async function* bytes(): AsyncGenerator<Buffer> {
    try {
      for await (const piece of stream) {
        position += piece.length;
        yield piece;
      }
    } catch (error) {
      throw unreadable(name, error);
    }
  }
  const file = { name, bytes: bytes(), live, position: () => position };
  try {
    yield* unpack(live ? file : { ...file, path }, 0, opening);
  } finally {
    stream.destroy();
  }
}

async function openStream(path: string): Promise<{ stream: Readable; live: boolean }> {
  if (path === STANDARD_INPUT) return { stream: process.stdin, live: true };
  const stats = await stat(path);
  if (!stats.isFIFO()) {
    return { stream: createReadStream(path, { highWaterMark: MEGABYTE }), live: !stats.isFile() };
  }
  // Read as a file, a quiet named pipe would block a thread and keep the process from leaving.
  // Only Linux waits for the first writer of a pipe that was opened without blocking.
  const flags = constants.O_RDONLY | (process.platform === "linux" ? constants.O_NONBLOCK : 0);
  const { Socket } = await import("node:net");
  const fd = await promisify(open)(path, flags);
  return { stream: new Socket({ fd, readable: true, writable: false }), live: true };
}

async function* unpack(packed: Source, depth: number, opening: Opening): AsyncGenerator<Source> {
  const { name } = packed;
  if (depth > MAX_CONTAINER_DEPTH) {
    const fault = `${name} is packed more than ${MAX_CONTAINER_DEPTH} times over`;
    throw new PapersortError("limit", `${fault}; unpack it first.`);
  }
  const { head, bytes } = await peek(packed.bytes, (h) => h.length >= 8 || h.includes(LINE_FEED));
  const magic = head.toString("latin1", 0, 5);
  const whole = { ...packed, bytes };
  const inner = (plain: Source["bytes"]) =>
    unpack({ ...packed, bytes: plain, path: undefined }, depth + 1, opening);
  if (magic.startsWith("\x1f\x8b")) {
    yield* inner(gunzip(bytes, name));
  } else if (isZstandard(head)) {
    yield* inner((await import("./unzstd.js")).unzstd(bytes, name));
  } else if (magic.startsWith("PK\x03\x04") || magic.startsWith("PK\x05\x06")) {
    const { zipSources } = await import("./zip.js");
    for await (const member of onDisk(whole, (path) => zipSources(path, name, opening))) {
      if (member.cells) yield member;
      else yield* unpack(member, depth + 1, opening);
    }
  } else if (magic === "PAR1\x15") {
    const { parquetSources } = await import("./parquet.js");
    yield* onDisk(whole, (path) => parquetSources(path, name, opening));
  } else {
    refuseForeign(head, name);
    yield whole;
  }
}

/** A frame, or the frame to be skipped with which `pzstd` starts. */
function isZstandard(head: Buffer): boolean {
  const magic = head.length >= 4 ? head.readUInt32LE() : 0;
  return magic === 0xfd2fb528 || magic >>> 4 === 0x184d2a5;
}
