// The package's types. They use Node's, which TypeScript 6 and later load only when asked.
/// <reference types="node" />
export * from "./dist/pipeline/index.js";
