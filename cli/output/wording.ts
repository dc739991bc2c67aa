import { reword } from "../../shared/errors.js";

const IRREGULAR: Record<string, string> = { "registry.username": "--registry-user" };

/** The flag for one of the library's options: `--label-column` for `labelColumn`. */
export function flagOf(option: string): string {
  const words = option.split(/\.|(?=[A-Z])/);
  return IRREGULAR[option] ?? `--${words.join("-").toLowerCase()}`;
}

/** A message from below, with flags where it names options. */
export function withFlags(message: string): string {
  return reword(message, flagOf);
}
