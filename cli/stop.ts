import { constants } from "node:os";

const controller = new AbortController();
let listening = false;

/**
 * Aborts on Ctrl-C, on SIGTERM and when standard output is closed, so that a command can finish its
 * batch, commit and leave. A second Ctrl-C or SIGTERM ends the process at once.
 */
export function stopSignal(): AbortSignal {
  if (!listening) {
    listening = true;
    for (const name of ["SIGINT", "SIGTERM"] as const) process.once(name, () => stop(name));
  }
  return controller.signal;
}

export function stop(reason: "SIGINT" | "SIGTERM" | "closed-pipe"): void {
  controller.abort(reason);
}

export function isPipeClosed(): boolean {
  return controller.signal.reason === "closed-pipe";
}

/** The shell's exit code for the signal that stopped the command, if one did. */
export function interruptionCode(): number | undefined {
  const reason: unknown = controller.signal.reason;
  return reason === "SIGINT" || reason === "SIGTERM" ? 128 + constants.signals[reason] : undefined;
}
