export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";
export { scanName, takeAuthor } from "./authors";
export { sourcesAt } from "./feature-list";
export { setFold } from "./letters";
export { finishPaper, startPaper, takeKeyword } from "./recipe";
export { keepContentWords, setStopWords } from "./stop-words";
export { allocateText, countOf, endOf, hashOf, scan, scanCopy, startOf } from "./words";
