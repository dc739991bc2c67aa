declare module "rocksdb-native" {
  interface Batch {
    flush(): Promise<void>;
    destroy(): void;
  }

  interface ReadBatch extends Batch {
    get(key: Uint8Array): Promise<Buffer | null>;
  }

  interface WriteBatch extends Batch {
    tryPut(key: Uint8Array, value: Uint8Array): void;
    tryDelete(key: Uint8Array): void;
    tryDeleteRange(start: Uint8Array, end: Uint8Array): void;
  }

  interface Entry {
    key: Buffer;
    value: Buffer;
  }

  interface Options {
    readOnly?: boolean;
    createIfMissing?: boolean;
    writeBufferSize?: number;
    maxBackgroundJobs?: number;
    maxFileOpeningThreads?: number;
    walRecoveryMode?: number;
  }

  export default class RocksDB {
    static constants: { walRecoveryMode: Record<string, number> };
    constructor(path: string, options?: Options);
    ready(): Promise<void>;
    close(): Promise<void>;
    flush(): Promise<void>;
    read(options?: { capacity?: number }): ReadBatch;
    write(options?: { capacity?: number }): WriteBatch;
    iterator(
      range: { gte: Uint8Array; lt: Uint8Array },
      options?: { capacity?: number },
    ): AsyncIterable<Entry> & { read(): Entry | null };
  }
}
