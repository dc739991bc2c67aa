export { allocate, allocateZeros, releaseFrom } from "../../../kernel/arena";
export { addCell, cellCount, startCells } from "./cells";
export { countPaper, dealPaper, makeRoom, startDelta, sumPart } from "./delta";
export { partOfRun, readRun, writeRun } from "./runs";
export { layOut, listCells, setRanks } from "./table";
export { combine, countRows, tally } from "./totals";
