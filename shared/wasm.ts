import { readFileSync } from "node:fs";
import { option, PapersortError } from "./errors.js";
import { packageFile } from "./package-file.js";

/** What every kernel has from kernel/arena.ts. */
interface Arena {
  memory: { buffer: ArrayBuffer };
  allocate(bytes: number): number;
  allocateZeros(bytes: number): number;
  releaseFrom(address: number): void;
}

// Node's types leave WebAssembly to the browser's library.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new <Exports>(module: object, imports: object) => { exports: Exports };
};

const modules = new Map<string, object>();

/**
 * An instance of the WebAssembly that was built from a folder's `kernel`. Any call that allocates
 * may replace the views of its memory, so take them afresh after each.
 */
export class Kernel<Functions> {
  readonly call: Functions & Arena;
  bytes!: Buffer;
  ints!: Int32Array;
  unsigned!: Uint32Array;
  floats!: Float32Array;
  doubles!: Float64Array;

  constructor(folder: string) {
    const module =
      modules.get(folder) ??
      new WebAssembly.Module(readFileSync(packageFile(`dist/${folder}/kernel.wasm`)));
    modules.set(folder, module);
    const arena = { memoryGrew: () => this.#makeViews(), memoryIsFull };
    // A plain copy, because V8 looks up the names of `exports` anew at every call.
    this.call = { ...new WebAssembly.Instance<Functions & Arena>(module, { arena }).exports };
    this.#makeViews();
  }

  /** WebAssembly never gives memory back, so an instance that is kept is replaced once this is true. */
  get isBloated(): boolean {
    return this.bytes.length > 32 * 2 ** 20;
  }

  /** Allocates a copy of an array. */
  put({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const at = this.call.allocate(byteLength);
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    return at;
  }

  #makeViews(): void {
    const { buffer } = this.call.memory;
    this.bytes = Buffer.from(buffer);
    this.ints = new Int32Array(buffer);
    this.unsigned = new Uint32Array(buffer);
    this.floats = new Float32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }
}

function memoryIsFull(): never {
  throw new PapersortError("limit", `Out of memory; free some, or give a lower ${option("jobs")}.`);
}
