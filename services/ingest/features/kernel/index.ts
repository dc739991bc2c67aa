export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";
export { addAuthors, addPairs, startAuthors, takeAuthor } from "./authors";
export { featuresAt, sourcesAt, startKind, startPaper } from "./feature-list";
export { keepContentWords, makeStopTable } from "./stop-words";
export { addBigrams, addPhrase, addStems, addWords } from "./word-features";
export { allocateText, countOf, endOf, hashOf, scan, startOf } from "./words";
