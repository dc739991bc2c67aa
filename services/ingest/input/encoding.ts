import { isAscii, isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { option, PapersortError } from "../../../shared/errors.js";
import { peek } from "./feed.js";
import { LINE_FEED } from "./framing/framer.js";

type Iconv = typeof import("iconv-lite");
let loaded: Iconv | undefined;

/** Loaded on first use, since nearly all input is UTF-8. */
export function iconv(): Iconv {
  loaded ??= createRequire(import.meta.url)("iconv-lite") as Iconv;
  return loaded;
}

export function checkEncoding(encoding: string | undefined): void {
  if (encoding === undefined || iconv().encodingExists(encoding)) return;
  const examples = "utf-8, windows-1250, windows-1251, macintosh, shift_jis or gbk";
  throw new PapersortError(
    "usage",
    `The encoding ${encoding} is not known; give ${option("encoding")} a name such as ${examples}.`,
  );
}

/** The Unicode encoding that a byte-order mark, or the zeros between ASCII letters, give away. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString("latin1", 0, 4);
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  const shape = start.replace(/[^\0]/g, "x").replaceAll("\0", "0");
  if (start === "\xff\xfe\0\0" || shape === "x000") return "utf-32le";
  if (start === "\0\0\xfe\xff" || shape === "000x") return "utf-32be";
  if (start.startsWith("\xff\xfe") || shape === "x0x0") return "utf-16le";
  if (start.startsWith("\xfe\xff") || shape === "0x0x") return "utf-16be";
  return undefined;
}

/** What an XML declaration names, unless that is one of the encodings which need no naming. */
function declaredEncoding(head: Buffer): string | undefined {
  const name = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(head.toString("latin1", 0, 100))?.[1];
  // Files keep their declaration when an editor saves them as UTF-8, so Western ones are not trusted.
  if (name === undefined || /^utf|ascii|8859-1$|1252|latin-?1$/i.test(name)) return undefined;
  return iconv().encodingExists(name) ? name : undefined;
}

/** Converts marked or named encodings to UTF-8, without the mark. Other bytes pass untouched. */
export async function* toUtf8(
  input: AsyncIterable<Buffer>,
  named?: string,
): AsyncGenerator<Buffer> {
  const { head, bytes } = await peek(input, (h) => h.length >= 4 || h[1] === LINE_FEED);
  const marked = markedEncoding(head);
  const encoding = marked ?? named ?? declaredEncoding(head);
  if (encoding === undefined || marked === "utf-8") {
    let markLength = marked ? 3 : 0;
    for await (const piece of bytes) {
      yield piece.subarray(markLength);
      markLength = 0;
    }
    return;
  }
  const decoder = iconv().getDecoder(encoding);
  for await (const piece of bytes) yield Buffer.from(decoder.write(piece));
  yield Buffer.from(decoder.end() ?? "");
}

export const UNKNOWN_ENCODING = `the text is not UTF-8 and does not read as Windows-1252; name its encoding with ${option("encoding")}, such as windows-1250, windows-1251, macintosh or gbk`;

const UTF8_RUN_OR_STRAY =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)|[\x80-\xff]/g;

/** What other code pages look like when they are read as Windows-1252, and Western text does not. */
const NOT_WESTERN = new RegExp(
  [
    "[\ufffdƒˆ˜]",
    "[À-ÿ¡-¿]{4}",
    "[a-z][À-ÖØ-ÞŠŽŸŒ]",
    "[a-zA-Z][¹³¿¡£¥¾¼±¶§†‡‰‹›¯][a-z]",
    "(?:^|[^a-zA-Z])[Ÿ£¥¯][a-z]{2}",
  ].join("|"),
);

/** How many bytes are UTF-8 beyond ASCII, less the strays. Below 0, the text is in a code page. */
export function leadOfUtf8(bytes: Buffer): number {
  if (isAscii(bytes)) return 0;
  let lead = 0;
  for (const [, run] of bytes.toString("latin1").matchAll(UTF8_RUN_OR_STRAY))
    lead += run?.length ?? -1;
  return lead;
}

/**
 * The text of one record. Bytes that are not UTF-8 are read as Windows-1252 if that gives
 * plausible text; otherwise the result is undefined, because a guess would be a silent misread.
 */
export function decodeRecord(bytes: Buffer): string | undefined {
  if (isUtf8(bytes)) return bytes.toString();
  const western = iconv().decode(bytes, "windows-1252");
  // UTF-8 may hold a few strays, as when text was pasted together from two sources.
  let strays = 0;
  let wellFormed = 0;
  const mixed = bytes.toString("latin1").replace(UTF8_RUN_OR_STRAY, (match, run, at: number) => {
    if (run) wellFormed += match.length;
    else strays++;
    return run ? bytes.toString("utf8", at, at + match.length) : western[at]!;
  });
  const isMixed = wellFormed >= 2 * strays && strays <= 3;
  if (NOT_WESTERN.test(western) && !isMixed) return undefined;
  return isMixed ? mixed : western;
}
