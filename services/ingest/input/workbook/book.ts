import { posix } from "node:path";
import { localName } from "../../formats/xml/sax.js";
import { MAX_SHARED_TEXT_BYTES, MAX_WORKBOOK_ITEMS, MEGABYTE } from "../limits.js";
import type { Archive } from "../zip.js";
import { pastLimit, readPart } from "./parts.js";
import { RichText } from "./rich-text.js";

export interface Sheet {
  name: string;
  /** Its file within the workbook's zip. */
  part: string;
  hidden: boolean;
}

/** What the cells of every sheet refer to. */
export interface Book {
  archive: Archive;
  sheets: Sheet[];
  strings: string[];
  /** By a cell's style, whether its number is a date. */
  dateStyles: boolean[];
  /** The day from which dates count, in milliseconds since 1970. */
  epoch: number;
}

interface Link {
  type: string;
  part: string;
}

/** What a string costs in memory beside its characters. */
const STRING_OVERHEAD_BYTES = 32;

/** Reads all of a workbook but its sheets' cells. Gives undefined for other office documents. */
export async function openBook(archive: Archive): Promise<Book | undefined> {
  const main = partOf(await linksOf(archive, ""), "officeDocument");
  if (!/workbook[^/]*\.xml$/i.test(main)) return undefined;
  const links = await linksOf(archive, main);
  const sheets: Sheet[] = [];
  let epoch = Date.UTC(1899, 11, 30);
  await readPart(archive, main, {
    open(name, attributes) {
      if (name === "workbookPr" && /^(?:1|true)$/.test(attributes.date1904 ?? "")) {
        epoch = Date.UTC(1904, 0, 1);
      }
      if (name !== "sheet") return;
      const idKey = Object.keys(attributes).find((key) => localName(key) === "id") ?? "";
      const link = links.get(attributes[idKey] ?? "");
      if (link?.type !== "worksheet") return;
      const hidden = (attributes.state ?? "visible") !== "visible";
      checkCount(archive, sheets.push({ name: attributes.name ?? "", part: link.part, hidden }));
    },
  });
  const strings = await sharedStrings(archive, partOf(links, "sharedStrings"));
  const dateStyles = await dateStylesOf(archive, partOf(links, "styles"));
  return { archive, sheets, strings, dateStyles, epoch };
}

/** The parts that a part refers to, by id. */
export async function linksOf(archive: Archive, part: string): Promise<Map<string, Link>> {
  const { dir, base } = posix.parse(part);
  const links = new Map<string, Link>();
  await readPart(archive, posix.join(dir, "_rels", `${base}.rels`), {
    open(_, { Id, Type = "", Target = "" }) {
      if (Id === undefined) return;
      links.set(Id, { type: posix.basename(Type), part: posix.resolve("/", dir, Target).slice(1) });
      checkCount(archive, links.size);
    },
  });
  return links;
}

function partOf(links: Map<string, Link>, type: string): string {
  return [...links.values()].find((link) => link.type === type)?.part ?? "";
}

function checkCount(archive: Archive, count: number): void {
  if (count > MAX_WORKBOOK_ITEMS)
    throw pastLimit(archive, `${MAX_WORKBOOK_ITEMS} sheets or styles`);
}

async function sharedStrings(archive: Archive, part: string): Promise<string[]> {
  const tooMuch = () =>
    pastLimit(archive, `${MAX_SHARED_TEXT_BYTES / MEGABYTE} MB of distinct text`);
  const strings: string[] = [];
  const rich = new RichText();
  let bytes = 0;
  await readPart(archive, part, {
    open: (name) => rich.open(name),
    text(text) {
      rich.text(text);
      bytes += text.length + STRING_OVERHEAD_BYTES;
      if (bytes > MAX_SHARED_TEXT_BYTES) throw tooMuch();
    },
    close(name) {
      rich.close(name);
      if (name !== "si") return;
      strings.push(rich.take());
      if (strings.length * STRING_OVERHEAD_BYTES > MAX_SHARED_TEXT_BYTES) throw tooMuch();
    },
  });
  return strings;
}

/** The built-in formats that show a day: ECMA-376, part 1, 18.8.30. */
const isBuiltInDate = (id: number) =>
  (id >= 14 && id <= 17) ||
  id === 22 ||
  (id >= 27 && id <= 31) ||
  id === 36 ||
  (id >= 50 && id <= 58);

async function dateStylesOf(archive: Archive, part: string): Promise<boolean[]> {
  const ownFormats = new Map<number, boolean>();
  const styles: boolean[] = [];
  let inCellStyles = false;
  await readPart(archive, part, {
    open(name, { numFmtId, formatCode = "" }) {
      const id = Number(numFmtId);
      if (name === "cellXfs") inCellStyles = true;
      if (name === "numFmt") {
        const codes = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
        checkCount(archive, ownFormats.set(id, /[dy]/i.test(codes)).size);
      }
      if (name === "xf" && inCellStyles) {
        checkCount(archive, styles.push(ownFormats.get(id) ?? isBuiltInDate(id)));
      }
    },
    close(name) {
      if (name === "cellXfs") inCellStyles = false;
    },
  });
  return styles;
}
