import { createHash } from "node:crypto";
import type { State } from "../../engine/state.js";
import type { Answer } from "../../reading/batch.js";
import type { HistoryFile } from "../files.js";
import { type Place, placeOr } from "../place.js";

const NAME = "backfill/label";

/** A regular file that takes JSON Lines at its end. */
export interface OutputFile {
  /** The same for the same file, whatever it is called. */
  identity: string;
  size: number;
  append(bytes: Uint8Array): Promise<void>;
}

/** Stored before each write, so it tells how to finish that write. */
interface Note {
  /** A hash of the files, the model and the options. */
  task: string;
  output: string;
  /** The output's size before the write. */
  size: number;
  text: string;
  /** The input after the write: which file, and the place in it. */
  file: number;
  place: Place;
}

/** Writes events to a file so that a rerun which appends to it adds exactly what is missing. */
export class ResumableOutput {
  readonly #state: State;
  readonly #output: OutputFile;
  readonly #files: HistoryFile[];
  readonly #task: string;
  readonly #resumed: Note | undefined;
  #size: number;

  static async open(state: State, output: OutputFile, files: HistoryFile[], task: unknown) {
    const described = JSON.stringify([task, files.map((file) => file.key)]);
    const hash = createHash("sha256").update(described).digest("hex");
    const note = await state.trainer.position<Note>(NAME);
    // Another task's line is still finished, but a file that is empty has none.
    const applies = note && (note.task === hash || output.size > 0);
    const rest = applies ? missingBytes(note, output) : undefined;
    if (rest) await output.append(rest);
    const grown = { ...output, size: output.size + (rest?.length ?? 0) };
    return new ResumableOutput(
      state,
      grown,
      files,
      hash,
      rest && note?.task === hash ? note : undefined,
    );
  }

  private constructor(
    state: State,
    output: OutputFile,
    files: HistoryFile[],
    task: string,
    resumed: Note | undefined,
  ) {
    this.#state = state;
    this.#output = output;
    this.#files = files;
    this.#task = task;
    this.#resumed = resumed;
    this.#size = output.size;
  }

  placeOf(file: HistoryFile): Place | undefined {
    const note = this.#resumed;
    const index = this.#files.indexOf(file);
    if (!note || index > note.file) return undefined;
    if (index === note.file) return note.place;
    return { ...note.place, bytes: file.size ?? 0, done: true };
  }

  async write(answers: Answer[], file: HistoryFile, place: Place): Promise<void> {
    const note: Note = {
      task: this.#task,
      output: this.#output.identity,
      size: this.#size,
      text: answers.map(({ event }) => `${JSON.stringify(event)}\n`).join(""),
      file: this.#files.indexOf(file),
      place,
    };
    await this.#state.commit([], { positions: { [NAME]: note } });
    const bytes = Buffer.from(note.text);
    await this.#output.append(bytes);
    this.#size += bytes.length;
  }
}

/** What the file lacks of the noted write, or undefined if it is not as that write could leave it. */
function missingBytes(note: Note, output: OutputFile): Buffer | undefined {
  placeOr(note.place);
  const bytes = Buffer.from(note.text);
  const written = output.size - note.size;
  const isSame = note.output === output.identity && written >= 0 && written <= bytes.length;
  return isSame ? bytes.subarray(written) : undefined;
}
