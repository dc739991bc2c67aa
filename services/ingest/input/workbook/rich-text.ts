/** Gathers the text of a cell or shared string, without its formula and its phonetic guide. */
export class RichText {
  #gathered = "";
  #inText = false;
  #inGuide = false;

  get length(): number {
    return this.#gathered.length;
  }

  open(name: string): void {
    if (name === "rPh") this.#inGuide = true;
    this.#inText = name === "t" || name === "v";
  }

  text(text: string): void {
    if (this.#inText && !this.#inGuide) this.#gathered += text;
  }

  close(name: string): void {
    if (name === "rPh") this.#inGuide = false;
    this.#inText = false;
  }

  /** Gives the text so far, and starts anew. Excel writes control characters as `_x000D_`. */
  take(): string {
    const text = this.#gathered;
    this.#gathered = "";
    return text
      .replace(/_x([\da-f]{4})_/gi, (_, hex: string) =>
        String.fromCharCode(Number.parseInt(hex, 16)),
      )
      .replaceAll("\r\n", "\n");
  }
}
