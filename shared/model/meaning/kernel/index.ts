export { allocate, allocateZeros, releaseFrom } from "../../../kernel/arena";
export { chooseNearest, compareNeighbours, writeNearest } from "./neighbours";
export { addOuters, addScaled, dot, multiplyListed, pull } from "./vectors";
export { listWords, setTable, sumWords, toUnitLength, wordOf } from "./words";
