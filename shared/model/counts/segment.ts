import { type Format, seal, unseal } from "../../envelope.js";
import { FORMAT_VERSIONS } from "../../formats.js";
import type { CountsKernel } from "./counts-kernel.js";
import type { Spelling } from "./labels.js";

/**
 * A segment holds signed amounts to add to the counts. It names its own labels, so segments from
 * any trainers add up in any order. Inside the envelope, with varints unless marked:
 *
 *     header   { labels: [folded name], spellings: [[text, papers]] }
 *     body     run …
 *     run      | table part | rows: u32 | row …
 *     row      | key minus the key before | cell …
 *     cell     | label << 2 | another cell follows << 1 | amount is not 1 | zigzag amount, if not 1
 *
 * Version 2 may hold the label `SURPLUS`, for papers of several labels.
 */
const SEGMENT: Format = { magic: "PSsg", version: FORMAT_VERSIONS.segment };

export interface SegmentHeader {
  labels: string[];
  spellings: Spelling[];
}

const LARGEST_RUN_START = 6;
const LARGEST_CELL = 14;

export class SegmentWriter {
  length = 0;
  readonly #runs: Buffer[] = [];

  /** Takes the kernel's cells, whose labels are numbered as in the header. Parts must ascend. */
  writeRun(part: number, kernel: CountsKernel): void {
    const { call } = kernel;
    if (call.cellCount() === 0) return;
    const start = call.allocate(LARGEST_RUN_START + LARGEST_CELL * call.cellCount());
    const end = call.writeRun(part, start);
    this.#runs.push(Buffer.from(kernel.bytes.subarray(start, end)));
    this.length += end - start;
    call.releaseFrom(start);
  }

  finish(header: SegmentHeader): Buffer {
    return seal(SEGMENT, header, this.#runs);
  }
}

/** Throws if the segment is damaged or of an unknown version. */
export function openSegment(segment: Uint8Array): { header: SegmentHeader; body: Buffer } {
  return unseal<SegmentHeader>(SEGMENT, segment, "A segment of counts");
}
