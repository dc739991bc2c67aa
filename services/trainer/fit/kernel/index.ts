export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";
export { lookUpRows, startRows } from "../../../../shared/kernel/rows";
export { newViews } from "../../../../shared/kernel/views";
export { mirrorCurvature, spreadCurvature } from "./curvature";
export { countDistinct, startDistinct } from "./distinct";
export {
  addLinkedCurvatures,
  addLinkedLosses,
  applyLinks,
  centreScores,
  startLinks,
} from "./links";
export { addLosses, scorePapers, setParameters, startLoss } from "./log-loss";
export {
  addKnown,
  allocateRow,
  copyValues,
  knownOf,
  newPaper,
  scoresOf,
  setRanks,
  setShape,
  truthsOf,
  valuesOf,
} from "./papers";
export { addSharpness, sumLogLeads, temper } from "./sharpness";
export {
  addViews,
  countHashes,
  finishChannel,
  numberPapers,
  setLists,
  setViews,
  startChannel,
  writeRows,
} from "./views";
