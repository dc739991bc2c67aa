export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";
export { lookUpRows, startRows } from "../../../../shared/kernel/rows";
export { newViews } from "../../../../shared/kernel/views";
export { startCache } from "./cache";
export { addRows, finishPaper, knownIn, startPaper, startScores, weighRow } from "./scores";
