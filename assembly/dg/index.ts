// The module behind `createDgGrid`. The models share only the contractions in this folder, and nothing of library/.
export { combineFlat32, combineFlat64, dotFlat32, dotFlat64 } from "../vector/flat";
export { evaluateBatches, integrateBatches, transformBatches } from "./library/batches";
export { applyLaplacian } from "./library/laplacian";
