// Interpolation along each meridian reaches a pole with a value of its own. Samples there must agree.
import { DEGREE } from "../../environment/sphere/index.ts";
import { cos, sin } from "../../runtime/math.ts";

/** A field at every combination of the longitudes and latitudes, in degrees. */
export type Sampler = (lon: ArrayLike<number>, lat: ArrayLike<number>) => Float64Array;

/** The one value at the pole at latitude 90 `sign`, as seen from each longitude. */
export type PolarValue = (sign: number) => (lon: number) => number;

/** The mean over the meridians `lons`. */
export function polarScalar(field: Sampler, lons: Float64Array): PolarValue {
  return (sign) => {
    const mean = field(lons, [90 * sign]).reduce((a, b) => a + b) / lons.length;
    return () => mean;
  };
}

/** One component of the mean vector. */
export function polarWind(name: "u" | "v", u: Sampler, v: Sampler, lons: Float64Array): PolarValue {
  return (sign) => {
    const [east, north] = [u, v].map((component) => component(lons, [90 * sign]));
    let [x, y] = [0, 0];
    for (const [i, lon] of lons.entries()) {
      const [c, s, outward] = [cos(lon * DEGREE), sin(lon * DEGREE), -sign * north[i]];
      x += (outward * c - east[i] * s) / lons.length;
      y += (outward * s + east[i] * c) / lons.length;
    }
    return (lon) => {
      const [c, s] = [cos(lon * DEGREE), sin(lon * DEGREE)];
      return name === "u" ? y * c - x * s : -sign * (x * c + y * s);
    };
  };
}

/** Draws the field toward its polar value within `cap` degrees of each pole. */
export function singleValuedAtPoles(field: Sampler, polar: PolarValue, cap: number): Sampler {
  return (lon, lat) => {
    const values = field(lon, lat);
    for (let j = 0; j < lat.length; j++) {
      const weight = 1 - (90 - Math.abs(lat[j])) / cap;
      if (!(weight > 0)) continue;
      const sign = Math.sign(lat[j]);
      const [wanted, found] = [polar(sign), field(lon, [90 * sign])];
      for (let i = 0; i < lon.length; i++) values[j * lon.length + i] += weight * (wanted(lon[i]) - found[i]);
    }
    return values;
  };
}
