export { multiplySparse } from "../../linear/sparse";
export { combineFlat64 } from "../../vector/flat";
export { computeFluxes, updateMoments } from "./apply";
export { assembleInterpolation, assembleUpwind } from "./baselines";
export { dotSerial } from "./dot";
export { accumulateOutflow, correctMeans, updateMeans } from "./fct";
export { assembleRemap } from "./remap";
export { limitSlopes } from "./slope-limiter";
export { intervalStreamTubes, triangleStreamTubes } from "./tubes";
