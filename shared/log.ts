export const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

type Write = (fields: object, message: string) => void;

export interface Log {
  debug: Write;
  info: Write;
  warn: Write;
  error: Write;
  /** A log that adds these fields to every line. */
  child(fields: Record<string, unknown>): Log;
}

/** One JSON object a line on standard error, written at once so that a crash loses none. */
export async function createLog(level: LogLevel, word: (message: string) => string): Promise<Log> {
  const { default: pino } = await import("pino");
  const options = {
    level,
    timestamp: pino.stdTimeFunctions.isoTime,
    serializers: { msg: word },
    formatters: { level: (label: string) => ({ level: label }) },
  };
  const log: Log = pino(options, pino.destination({ fd: 2, sync: true }));
  return log;
}

/** For commands and the library, which have no log: it passes on the text of warnings and errors. */
export function warningsTo(warn: (message: string) => void = () => undefined): Log {
  const ignore: Write = () => undefined;
  const pass: Write = (_fields, message) => warn(message);
  const log: Log = { debug: ignore, info: ignore, warn: pass, error: pass, child: () => log };
  return log;
}
