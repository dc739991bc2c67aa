import { messageOf, option, PapersortError } from "../errors.js";

/** RocksDB's own words, which the binding wraps in a "Batch was not applied". */
export function rootMessage(error: unknown): string {
  if (error instanceof AggregateError) return rootMessage(error.errors.find(Boolean));
  if (error instanceof Error && error.cause) return rootMessage(error.cause);
  return messageOf(error).trim();
}

export function damagedState(folder: string, detail: string): PapersortError {
  return new PapersortError(
    "damaged",
    `The state in ${folder} is damaged (${detail}); restore it from a backup, or learn again into a new folder.`,
  );
}

export function noState(path: string, learn = "learn some papers"): PapersortError {
  const remedy = `check ${option("state")}, or ${learn} first`;
  return new PapersortError("input", `There is no state in ${path}; ${remedy}.`, { path });
}

/** Turns a RocksDB failure into a sentence with a remedy. */
export function storeError(folder: string, error: unknown): PapersortError {
  if (error instanceof PapersortError) return error;
  const detail = rootMessage(error);
  if (/While lock file|lock hold by|Failed to create lock/i.test(detail)) {
    return new PapersortError(
      "locked",
      `Another process is writing to ${folder}; wait for it to finish, or give ${option("state")} another folder.`,
    );
  }
  if (/No space left|quota exceeded|File too large/i.test(detail)) {
    return new PapersortError(
      "storage",
      `The disk that holds ${folder} is full; free some space and run the command again, as all that was committed is kept.`,
    );
  }
  if (
    /Permission denied|Read-only file system|Not a directory|File exists|Input\/output/i.test(
      detail,
    )
  ) {
    return new PapersortError(
      "storage",
      `Cannot use ${folder} (${detail}); check the disk and its permissions, or give ${option("state")} another folder.`,
    );
  }
  return damagedState(folder, detail);
}
