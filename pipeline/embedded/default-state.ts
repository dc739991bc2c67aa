export const DEFAULT_STATE = ".papersort";
