import type { Writable } from "node:stream";
import type { EventLog } from "../activity/event-log.js";

const PIECE_CHARACTERS = 16 * 1024;
/** Proxies drop a connection that stays silent, and only a write finds out that a reader is gone. */
const HEARTBEAT_MS = 15_000;

/**
 * Sends the log from event number `from` on. A reader is only a position in the shared log, and
 * nothing is written while its socket is full, so a slow one costs no memory. If the log moves on
 * past it, it is told how many events it missed.
 */
export function sendEvents(
  log: EventLog,
  reader: Writable,
  from: number,
  closing: AbortSignal,
): void {
  let next = from;
  const isReady = () => reader.writable && !reader.writableNeedDrain;

  function send(): void {
    while (next < log.end && isReady()) {
      let piece = next < log.start ? gapFrame(log.start - next) : "";
      next = Math.max(next, log.start);
      while (next < log.end && piece.length < PIECE_CHARACTERS) piece += log.frame(next++);
      reader.write(piece);
    }
  }

  const end = () => (reader.writableNeedDrain ? reader.destroy() : reader.end());
  closing.addEventListener("abort", end);
  const stopListening = log.listen(send);
  const heartbeat = setInterval(() => isReady() && reader.write(":\n\n"), HEARTBEAT_MS);
  reader.on("drain", send).on("close", () => {
    closing.removeEventListener("abort", end);
    stopListening();
    clearInterval(heartbeat);
  });
  send();
}

/** `missed` is null when the reader was last served by another process. */
export function gapFrame(missed: number | null): string {
  return `data: ${JSON.stringify({ type: "gap", missed })}\n\n`;
}
