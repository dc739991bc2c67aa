// Compiles each `kernel` folder's AssemblyScript to WebAssembly, beside its callers in `dist`.
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

const FOLDERS = [
  "services/classifier/scorers",
  "services/clusterer",
  "services/ingest/features",
  "services/ingest/json",
  "shared/cholesky",
  "shared/kafka/client/wire",
  "shared/model/counts",
  "shared/model/meaning",
  "services/trainer/fit",
];
/** 2 GB, so that every address is a positive number in JavaScript. */
const MOST_PAGES = "32768";

// This pass turns `a & b` into a branch, where the kernels count with 0 and 1 to avoid one.
binaryen.addPassToSkip("optimize-instructions");

for (const folder of FOLDERS) {
  const { error } = await asc.main(
    [
      `${folder}/kernel/index.ts`,
      ...["--outFile", `dist/${folder}/kernel.wasm`],
      ...["--optimizeLevel", "3", "--enable", "simd", "--noAssert", "--debug"],
      // Vectors pass between a kernel's own functions, never to JavaScript.
      ...["--disableWarning", "112"],
      // The kernels work on raw memory, and make no objects.
      ...["--runtime", "stub", "--use", "abort=", "--maximumMemory", MOST_PAGES],
    ],
    { stderr: process.stderr },
  );
  if (error) process.exitCode = 1;
}
