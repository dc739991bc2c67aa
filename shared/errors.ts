/**
 * - `usage`: wrong flags or arguments
 * - `input`: a file or record that cannot be read
 * - `limit`: input past a stated limit
 * - `settings`: feature settings that differ from the recorded ones
 * - `locked`: another process is writing
 * - `damaged`: stored bytes that fail their checks
 * - `version`: a format that this release does not know
 * - `storage`: the disk refused
 * - `unavailable`: a broker, registry or port that cannot be used
 */
export type ErrorCode =
  | "usage"
  | "input"
  | "limit"
  | "settings"
  | "locked"
  | "damaged"
  | "version"
  | "storage"
  | "unavailable";

/** An expected failure. The message gives the fact, its place and the remedy. */
export class PapersortError extends Error {
  override readonly name = "PapersortError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node.js system error, such as ENOENT. */
export function systemCodeOf(error: unknown): string | undefined {
  const hasCode = error instanceof Error && "code" in error;
  return hasCode && typeof error.code === "string" ? error.code : undefined;
}

export function unknownVersion(what: string, found: unknown, known: number): PapersortError {
  return new PapersortError(
    "version",
    `${what} has format version ${found}, and this papersort reads version ${known}; upgrade papersort.`,
  );
}
