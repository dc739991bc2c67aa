import { readdirSync, readFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { packageFile } from "../../shared/package-file.js";

const MEDIA_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** Trusted Types with no policy make the browser refuse every way of turning text into markup. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

export interface PageFile {
  path: string;
  headers: Record<string, string>;
  bytes: Buffer;
}

/** The files of the web page, read once, so that no request ever names a place on disk. */
export function pageFiles(): PageFile[] {
  const folder = packageFile("web");
  const files = readdirSync(folder).map((name) => join(folder, name));
  return [...files, packageFile("dist/web/main.js")]
    .filter((file) => extname(file) in MEDIA_TYPES)
    .map((file) => ({
      path: basename(file) === "index.html" ? "/" : `/web/${basename(file)}`,
      bytes: readFileSync(file),
      headers: {
        "content-type": MEDIA_TYPES[extname(file)]!,
        "content-security-policy": CONTENT_SECURITY_POLICY,
        "referrer-policy": "same-origin",
        "cache-control": "no-cache",
      },
    }));
}
