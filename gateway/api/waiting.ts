import { Serial } from "../../shared/serial.js";
import { HttpError } from "../http/errors.js";
import { MAX_WAITING_BYTES } from "../limits.js";

/** The received bodies that wait for an answer. */
export class Waiting {
  readonly #files = new Serial();
  #bytes = 0;

  /** Holds a body's place in the queue for as long as `work` takes. */
  async hold<Result>(body: Buffer, work: () => Promise<Result>): Promise<Result> {
    if (this.#bytes + body.length > MAX_WAITING_BYTES) {
      throw new HttpError("unavailable", "Too many requests are waiting; try again in a moment.");
    }
    this.#bytes += body.length;
    return work().finally(() => {
      this.#bytes -= body.length;
    });
  }

  /** Files take turns, since each may unpack to many times its size. */
  holdFile<Result>(body: Buffer, work: () => Promise<Result>): Promise<Result> {
    return this.hold(body, () => this.#files.run(work));
  }
}
