import { CP, GAS_CONSTANT, REFERENCE_PRESSURE } from "./constants.ts";
import { pow } from "./runtime/math.ts";

/** The Exner function of a pressure in Pa. */
export const exnerOf = (pressure: number) => pow(pressure / REFERENCE_PRESSURE, GAS_CONSTANT / CP);
