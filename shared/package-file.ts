import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const manifest = createRequire(fileURLToPath(import.meta.url)).resolve("#package/package.json");

/** The path of a file that ships in the package, whether this runs from source or from `dist`. */
export function packageFile(relativePath: string): string {
  return manifest.replace(/package\.json$/, () => relativePath);
}
