// The baseline: one thread that calls JSON.parse on each line and does nothing else.
import { createReadStream } from "node:fs";

for (const path of process.argv.slice(2)) {
  let rest = "";
  for await (const text of createReadStream(path, "utf8")) {
    const lines = (rest + text).split("\n");
    rest = lines.pop();
    for (const line of lines) JSON.parse(line);
  }
}
