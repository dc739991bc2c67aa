/**
 * - `usage`: wrong options or arguments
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

/** What a failure is about, where that is known. */
export interface ErrorFields {
  /** A file or folder. */
  path?: string;
  /** In that file, from 1. */
  line?: number;
  /** A paper's id. */
  id?: string;
  /** The names to choose from, where a table's column must be named. */
  columns?: string[];
}

const OPTION = /\boption `([a-z][\w.]*)`/g;

/** Names an option in a message, as the library spells it. Other surfaces `reword` it. */
export function option(name: string): string {
  return `option \`${name}\``;
}

export function optionsIn(message: string): string[] {
  return [...new Set(Array.from(message.matchAll(OPTION), ([, name]) => name!))];
}

/** Spells each `option` of a message in a surface's own terms. */
export function reword(message: string, spell: (option: string) => string): string {
  return message.replace(OPTION, (_, name: string) => spell(name));
}

/** An expected failure. The message gives the fact, its place and the remedy. */
export class PapersortError extends Error {
  override readonly name = "PapersortError";
  readonly code: ErrorCode;
  /** The options that the message names, such as `labelColumn`. */
  readonly options: string[];
  readonly path: string | undefined;
  readonly line: number | undefined;
  readonly id: string | undefined;
  readonly columns: string[] | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorFields & ErrorOptions = {}) {
    super(message, details);
    this.code = code;
    this.options = optionsIn(message);
    this.path = details.path;
    this.line = details.line;
    this.id = details.id;
    this.columns = details.columns;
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
