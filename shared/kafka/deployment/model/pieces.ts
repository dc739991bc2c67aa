import { type Format, seal, unseal } from "../../../envelope.js";
import { PapersortError } from "../../../errors.js";
import { FORMAT_VERSIONS } from "../../../formats.js";
import { offsetOf } from "../../client/offsets.js";
import { PartitionReader } from "../../client/reader.js";
import { Writer } from "../../client/writer.js";
import type { DeploymentLink } from "../options.js";
import { topicNames } from "../topics.js";
import { REPAIRS, type Repair, type Stretch } from "./manifest.js";

/**
 * A record of `model`. Its key is `chain/number`, which is never used twice. Its value is an
 * envelope around all or part of one segment, with the header below.
 */
const PIECE: Format = { magic: "PSpc", version: FORMAT_VERSIONS.piece };
export const PIECE_BYTES = 900_000;

/** A change to the counts, or to a partition's share of the blend's sample. */
export interface Segment {
  kind: "counts" | "sample";
  bytes: Uint8Array;
}

interface PieceHeader {
  kind: Segment["kind"];
  /** The segment goes on in the next piece. */
  more: boolean;
}

/** Pieces of a chain, or of an attachment, are damaged or gone. */
export class ChainFault extends PapersortError {
  readonly repair: Repair;

  constructor(repair: Repair, message: string) {
    super("damaged", message);
    this.repair = repair;
  }
}

function unreadable({ partition, to }: Stretch, reason: string): ChainFault {
  return new ChainFault(
    { partition, chain: to.chain },
    `The model's segments in partition ${partition} cannot be read (${reason}); a running trainer publishes them again.`,
  );
}

export function pieceKey(chain: string, number: number): Buffer {
  return Buffer.from(`${chain}/${number}`);
}

export function toPieces({ kind, bytes }: Segment): Buffer[] {
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const header: PieceHeader = { kind, more: at + PIECE_BYTES < bytes.length };
    pieces.push(seal(PIECE, header, [bytes.subarray(at, at + PIECE_BYTES)]));
  }
  return pieces;
}

/** The segments of a stretch, each checked. It throws a `ChainFault` unless all are whole. */
export async function* readSegments(
  link: DeploymentLink,
  stretch: Stretch,
): AsyncGenerator<Segment> {
  let parts: Buffer[] = [];
  try {
    for await (const piece of readPieces(link, stretch)) {
      const { header, body } = unseal<PieceHeader>(PIECE, piece, "A piece of the model");
      parts.push(body);
      if (header.more) continue;
      // A copy, so that the segment neither holds the fetch's buffer nor takes it to a thread.
      yield { kind: header.kind, bytes: Buffer.concat(parts) };
      parts = [];
    }
  } catch (error) {
    const isDamage = error instanceof PapersortError && error.code === "damaged";
    if (!isDamage || error instanceof ChainFault) throw error;
    throw unreadable(stretch, "a piece fails its checksum");
  }
}

async function* readPieces(link: DeploymentLink, stretch: Stretch): AsyncGenerator<Buffer> {
  const { partition, from, to } = stretch;
  const topic = topicNames(link.options.prefix).model;
  const reader = new PartitionReader(link, { topic, partition }, from.offset);
  for (let number = from.pieces; number < to.pieces; ) {
    const batch = await reader.read(0);
    for (const { key, value } of batch.records) {
      // Other keys are the work of a trainer that had lost the partition and did not know yet.
      if (!value || !key?.equals(pieceKey(to.chain, number))) continue;
      yield value;
      if (++number === to.pieces) return;
    }
    // A new leader's fetches can stop short of the end for a while.
    const isAtEnd = batch.lag === 0 && batch.next >= (await offsetOf(link, batch, "end"));
    if (batch.next >= to.offset || isAtEnd) {
      throw unreadable(stretch, `piece ${number} is missing`);
    }
  }
}

/** Asks the chain's trainer for a new base. It ignores the request if it has moved on already. */
export async function requestRepair(link: DeploymentLink, { repair }: ChainFault): Promise<void> {
  const writer = await Writer.open(link);
  await writer.send([REPAIRS.output(link.options.prefix, repair.partition, repair)]);
}
