const sink = memory.data(4);

/** Takes what a prefetch read, so that the compilers keep the reads. */
export function keepReads(touched: u32): void {
  store<u32>(sink, touched);
}
