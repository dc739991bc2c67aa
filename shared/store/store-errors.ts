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
    { path: folder },
  );
}

export function noState(path: string, learn = "learn some papers"): PapersortError {
  const remedy = `check ${option("state")}, or ${learn} first`;
  return new PapersortError("input", `There is no state in ${path}; ${remedy}.`, { path });
}

/** The binding gives RocksDB's words without its verdict, so corruption is known by them. */
const CORRUPTION =
  /corrupt|checksum|mismatch|malformed|truncated|too (?:short|small)|\bbad |magic number|CURRENT file|compress|record type|fragmented record|middle of record|WriteBatch|VersionEdit/i;
const LOCKED = /While lock file(?!.*No locks)|lock hold by|Failed to create lock/i;
const LOST_FILE = /(?:\d\.(?:sst|log|dbtmp)|MANIFEST-\d+): No such file/;
/** RocksDB adds "may be corrupted" to these too, so they are looked for before it. */
const SYSTEM_TROUBLES: [RegExp, string][] = [
  [/Too many open files/i, "raise the limit on open files (ulimit -n)"],
  [/Cannot allocate memory|not enough memory|bad_alloc/i, "free some memory"],
  [
    /Permission denied|not permitted|Read-only file system|(?:Not|Is) a directory|File exists|Input\/output|i\/o error|Stale file|Bad file descriptor/i,
    `check the disk and its permissions, or give ${option("state")} another folder`,
  ],
];

/** Turns a failure into a sentence with a remedy. Only evidence of corruption makes it `damaged`. */
export function storeError(folder: string, error: unknown): PapersortError {
  if (error instanceof PapersortError) return error;
  const detail = rootMessage(error).replace(/\s+The file .* may be corrupted\.$/, "");
  // The folder's own name is no evidence.
  const words = rootMessage(error)
    .replaceAll(`${folder}/`, "")
    .replaceAll(`: ${folder}`, "")
    .replace(/'.*'/, "");
  const about = { path: folder, cause: error };
  const unusable = (remedy: string) =>
    new PapersortError("storage", `Cannot use ${folder} (${detail}); ${remedy}.`, about);

  if (/No space left|quota exceeded|File too large/i.test(words)) {
    const remedy = "free some space and try again, as all that was committed is kept";
    return new PapersortError(
      "storage",
      `The disk that holds ${folder} is full; ${remedy}.`,
      about,
    );
  }
  if (LOCKED.test(words)) {
    const remedy = `wait for it to finish, or give ${option("state")} another folder`;
    return new PapersortError(
      "locked",
      `Another process is writing to ${folder}; ${remedy}.`,
      about,
    );
  }
  const trouble = SYSTEM_TROUBLES.find(([sign]) => sign.test(words));
  if (trouble) return unusable(trouble[1]);
  if (CORRUPTION.test(words) || LOST_FILE.test(words)) return damagedState(folder, detail);
  return unusable("check the folder and its disk, and try again");
}
