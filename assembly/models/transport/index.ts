export { multiplySparse } from "../../linear/sparse";
export { combineFlat64 } from "../../vector/flat";
export { dotSerial } from "./dot";
export { updateMoments, computeFluxes } from "./apply";
export { assembleInterpolation, assembleUpwind } from "./baselines";
export { correctMeans, accumulateOutflow, updateMeans } from "./fct";
export { assembleRemap } from "./remap";
export { limitSlopes } from "./slope-limiter";
export { intervalStreamTubes, triangleStreamTubes } from "./tubes";
