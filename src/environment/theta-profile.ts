// A potential temperature that is given as any function of height.
import { CP, GRAVITY } from "../constants.ts";
import { InputError } from "../errors.ts";
import { brief } from "../messages.ts";
import type { Profile, Stratification } from "./stratification.ts";

/** Throws unless theta is stable from the ground to the lid. Returns whether it is the same throughout. */
export function checkStable(theta: Profile, bottom: number, top: number): boolean {
  const samples = 2048;
  let below = theta(bottom);
  for (let k = 1; k <= samples; k++) {
    const z = bottom + ((top - bottom) * k) / samples;
    const here = theta(z);
    if (here < below * (1 - 1e-12)) {
      throw new InputError(
        `atmosphere.theta: decreases with height at z = ${brief(z)} m; ` +
          "the undisturbed air must be neutral or stable, so put an unstable layer under initial",
      );
    }
    below = here;
  }
  return below === theta(bottom) && below === theta(0);
}

/** Any profile of theta, integrated from z = 0 to `bottom` and `top` in layers of 10 m, or more above 100 km. */
export function integrated(theta: Profile, exner: number, bottom: number, top: number): Stratification {
  // Two-point Gauss rule: it never touches the ends of a layer, where a formula may jump.
  const fall = (from: number, to: number) => {
    const [middle, offset] = [(from + to) / 2, (to - from) / Math.sqrt(12)];
    return ((GRAVITY / CP) * (to - from) * (1 / theta(middle - offset) + 1 / theta(middle + offset))) / 2;
  };
  const step = Math.ceil((Math.max(top, 0) - Math.min(bottom, 0)) / 1e5) * 10;
  const [first, last] = [Math.trunc(Math.min(bottom, 0) / step), Math.trunc(Math.max(top, 0) / step)];
  const table = new Float64Array(last - first + 1).fill(exner);
  for (let k = 1; k <= last; k++) table[k - first] = table[k - first - 1] - fall((k - 1) * step, k * step);
  for (let k = -1; k >= first; k--) table[k - first] = table[k - first + 1] + fall(k * step, (k + 1) * step);
  return {
    theta,
    exner(z) {
      const k = Math.max(first, Math.min(last, Math.trunc(z / step)));
      return table[k - first] - fall(k * step, z);
    },
  };
}
