// What linear theory asks of the undisturbed air: its buoyancy frequency and its Scorer parameter.
import { GRAVITY } from "../constants.ts";
import { exp } from "../runtime/math.ts";
import type { Profile } from "./stratification.ts";

export interface Stability {
  /** N² = (g/θ) dθ/dz, 1/s². */
  readonly frequencySquared: Float64Array;
  /** The wind U that the next two are for, m/s. */
  readonly wind: Float64Array;
  /** N²/U², 1/m². */
  readonly buoyancyTerm: Float64Array;
  /** l² = N²/U² − U″/U, 1/m². */
  readonly scorerSquared: Float64Array;
}

/**
 * On evenly spaced heights `z`. A sounding's wind is a broken line, which has all its curvature at the corners, so
 * theta and the wind are first smoothed by a Gaussian with the standard deviation `sigma`, m.
 */
export function stabilityOf(theta: Profile, wind: Profile, z: Float64Array, sigma: number): Stability {
  const dz = z[1] - z[0];
  const [smoothTheta, smoothWind] = [theta, wind].map((profile) =>
    smoothed(
      z.map((height) => profile(height)),
      sigma / dz,
    ),
  );
  const frequencySquared = z.map(
    (_, k) => (GRAVITY * (smoothTheta(k + 1) - smoothTheta(k - 1))) / (2 * dz * smoothTheta(k)),
  );
  const u = z.map((_, k) => smoothWind(k));
  const buoyancyTerm = u.map((speed, k) => frequencySquared[k] / (speed * speed));
  const curvature = (k: number) => (smoothWind(k + 1) - 2 * u[k] + smoothWind(k - 1)) / (dz * dz);
  return {
    frequencySquared,
    wind: u,
    buoyancyTerm,
    scorerSquared: buoyancyTerm.map((term, k) => term - curvature(k) / u[k]),
  };
}

/** Beyond each end the values are reflected through it, which keeps a straight line straight. `sigma` counts samples. */
function smoothed(values: Float64Array, sigma: number): (index: number) => number {
  const last = values.length - 1;
  const extended = (k: number) =>
    k < 0 ? 2 * values[0] - values[-k] : k > last ? 2 * values[last] - values[2 * last - k] : values[k];
  const reach = Math.min(Math.ceil(5 * sigma), last - 1);
  if (reach === 0) return extended;
  const weights = Array.from({ length: 2 * reach + 1 }, (_, n) =>
    exp((-(n - reach) * (n - reach)) / (2 * sigma * sigma)),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  return (k) => weights.reduce((sum, weight, n) => sum + weight * extended(k + n - reach), 0) / total;
}
