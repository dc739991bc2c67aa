/** In hex. Node's crypto module takes 10 ms of each thread's start, and most files never need it. */
export function sha256(text: string): string {
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(text).digest("hex");
}
