import { MessageChannel, type MessagePort } from "node:worker_threads";

/** Moves an array to memory that other threads can read. */
export function toShared(array: Int32Array): Int32Array {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const copy = new Int32Array(new SharedArrayBuffer(array.byteLength));
  copy.set(array);
  // Shared memory does not prompt a collection, so the model would be held twice.
  release(array.buffer as ArrayBuffer);
  return copy;
}

let closedPort: MessagePort | undefined;

/** Frees memory now, and not at some later collection. */
export function release(buffer: ArrayBuffer): void {
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, [buffer]);
}
