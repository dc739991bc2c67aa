import { option, PapersortError } from "../../shared/errors.js";
import { foldLabel } from "../../shared/paper.js";
import { numberLabels } from "../vectors/term-table.js";

const UNLABELLED = 0;
const LINE = /^\s*([1-9]\d{0,8})\s+(\S.*?)\s*$/;

/** LIBSVM labels are numbers. Their file has a number, a tab and a name on each line. */
export class LabelNumbers {
  readonly #entries = new Map<string, { number: number; name: string }>();
  #highest = UNLABELLED;

  /** Takes over the numbers of an earlier export. `file` names it in errors. */
  read(text: string, file: string): void {
    const taken = new Set<number>();
    for (const [i, line] of text.split(/\r\n?|\n/).entries()) {
      if (line.trim() === "") continue;
      const [, digits, name] = LINE.exec(line) ?? [];
      if (!name || taken.has(Number(digits)) || this.#entries.has(keyOf(name))) {
        throw new PapersortError(
          "input",
          `${file}:${i + 1}: this is not a new number and label; mend the line, or give ${option("labels")} another file.`,
        );
      }
      taken.add(Number(digits));
      this.#set(name, Number(digits));
    }
  }

  /** New labels get the next numbers, in the order of their names. */
  addLabelsOf(papers: readonly { labels: string[] }[]): void {
    for (const name of numberLabels(papers.filter(({ labels }) => labels.length > 0)).labels) {
      if (!this.#entries.has(keyOf(name))) this.#set(name, this.#highest + 1);
    }
  }

  numberOf(label: string | undefined): number {
    return label === undefined ? UNLABELLED : this.#entries.get(keyOf(label))!.number;
  }

  lines(): string[] {
    return [...this.#entries.values()].map(({ number, name }) => `${number}\t${name}`);
  }

  #set(name: string, number: number): void {
    this.#entries.set(keyOf(name), { number, name: oneLine(name) });
    this.#highest = Math.max(this.#highest, number);
  }
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, "\ufffd");
}

function keyOf(name: string): string {
  return foldLabel(oneLine(name.trim()));
}
