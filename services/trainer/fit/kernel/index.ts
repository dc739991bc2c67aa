export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";
export { numberHashes, startDistinct } from "./distinct";
export { addViews, centreViews, setShape } from "./held-out";
export { addLinkedLoss } from "./linked-loss";
export { addLoss, scorePaper, setParameters, startLoss } from "./log-loss";
