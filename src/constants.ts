export { CP, CV, GAS_CONSTANT, GRAVITY } from "./generated/core.ts";

/** The pressure at which potential temperature equals temperature, Pa. */
export const REFERENCE_PRESSURE = 1e5;
