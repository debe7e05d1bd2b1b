// Dry air in hydrostatic balance: d(exner)/dz = -g / (cp theta).
import { CP, GRAVITY } from "../constants.ts";
import { exp, expm1 } from "../runtime/math.ts";

export type Profile = (z: number) => number;

export interface Stratification {
  /** Potential temperature, K. It never decreases with height. */
  readonly theta: Profile;
  /** (p / 1000 hPa)^(R / cp). */
  readonly exner: Profile;
}

/** `exner` is the value at z = 0, here and below. */
export function isothermal(temperature: number, exner: number): Stratification {
  const rate = GRAVITY / (CP * temperature);
  return { theta: (z) => (temperature / exner) * exp(rate * z), exner: (z) => exner * exp(-rate * z) };
}

export function constantFrequency(theta: number, frequency: number, exner: number): Stratification {
  const rate = (frequency * frequency) / GRAVITY;
  const depth: Profile = rate === 0 ? (z) => z : (z) => -expm1(-rate * z) / rate;
  return { theta: (z) => theta * exp(rate * z), exner: (z) => exner - (GRAVITY / (CP * theta)) * depth(z) };
}
