export { factorBanded } from "../../linear/banded";
export { chooseDegrees, findOffsets, resizeFields, sumEnergy } from "./adapt";
export { advect } from "./advection";
export { combineSurfaces, dotSurfaces, extrapolate, updateSurface } from "./algebra";
export { findMaxima, sumImbalance } from "./diagnostics";
export { addDivergence, correctVelocity, explicitHalfStep, linearise, predictVelocity, traceSurface } from "./implicit";
export { fromEigenvectors, solveBands, toEigenvectors } from "./separable";
