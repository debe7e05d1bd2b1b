export * from "../../index";
export { assembleHelmholtz, correctPressure, diagnoseSurface, updateMass } from "./continuity";
export { fillHalo } from "./halo";
export { interpolateLinear } from "./interpolation";
export { correctWind, predictWind } from "./momentum";
export { maxSpeed } from "./monitor";
export { departurePoints, rotateVector, windAtMidpoints } from "./trajectories";
export { curl, viscousForce, windDivergence } from "./viscosity";
export { extrapolateWind, integrateDivergence } from "./wind";
