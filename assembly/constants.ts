// Physical constants, in f64. The host has them from here too: see src/constants.ts.

/** Gravity, m/s². */
export const GRAVITY: f64 = 9.81;
/** Gas constant of dry air, J/(kg K). */
export const GAS_CONSTANT: f64 = 287;
/** Specific heats of dry air as an ideal diatomic gas, J/(kg K). The kernels rely on CV / GAS_CONSTANT being 5/2. */
export const CP: f64 = 3.5 * GAS_CONSTANT;
export const CV: f64 = 2.5 * GAS_CONSTANT;
