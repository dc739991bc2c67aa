import { request } from "./api.js";
import type { StreamEvent } from "./shapes.js";

interface Following {
  /** Past events to start with. */
  recent: number;
  onEvents(events: StreamEvent[]): void;
  onConnection(isLive: boolean): void;
}

const RETRY_MS = 1000;

/**
 * Follows the label stream for good, and resumes it after a break. It is read with `fetch`, since
 * an EventSource cannot send a token.
 */
export async function followEvents({ recent, onEvents, onConnection }: Following): Promise<never> {
  let lastId: string | undefined;
  for (;;) {
    try {
      const headers = lastId ? { "last-event-id": lastId } : undefined;
      const response = await request(`v1/labels?recent=${recent}`, { headers });
      onConnection(true);
      for await (const lines of linesOf(response)) {
        const valuesOf = (name: string) =>
          lines.filter((line) => line.startsWith(name)).map((line) => line.slice(name.length));
        lastId = valuesOf("id: ").at(-1) ?? lastId;
        onEvents(valuesOf("data: ").map((text) => JSON.parse(text)));
      }
    } catch {
      // A refusal and a broken connection both end in another try.
    }
    onConnection(false);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** The lines of the whole events that have arrived. */
async function* linesOf(response: Response): AsyncGenerator<string[]> {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const frames = (unfinished + piece.value).split("\n\n");
    unfinished = frames.pop()!;
    yield frames.flatMap((frame) => frame.split("\n"));
  }
}
