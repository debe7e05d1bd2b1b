// The quantities of `surface.nc` and `stations.csv`.
import { FIELDS } from "../../environment/regional/catalogue.ts";
import { PROBED, type Quantity } from "../../models/model.ts";
import { atan2 } from "../../runtime/math.ts";
import type { SurfaceSites } from "./sites.ts";

/** Those that can be averaged, in the order in which they are stored: all sites of one, then of the next. */
export const AVERAGED = [...PROBED, "speed"] as const;

export const SURFACE_FIELDS: readonly Quantity[] = [
  { name: "speed", longName: "horizontal wind speed", units: "m s-1", standardName: "wind_speed" },
  {
    name: "direction",
    longName: "direction from which the wind blows, clockwise from true north",
    units: "degree",
    standardName: "wind_from_direction",
  },
  ...PROBED.map((name) => ({ name, ...FIELDS[name] })),
];

/** The GeoTIFF of one of them. */
export const rasterName = (field: string, height: number) => `${field}_${height}m.tif`;

/** The air at the sites at an output time. */
export interface SurfaceRecord {
  /** When the mean began. Without one, it is the output time. */
  readonly from: number;
  /** See `AVERAGED`. */
  readonly values: Float64Array;
}

/** One of `SURFACE_FIELDS`, at the sites from `start` up to `end`. A calm has direction 0. */
export function surfaceField(
  { sites, north }: SurfaceSites,
  { values }: SurfaceRecord,
  name: string,
  [start, end]: readonly [number, number],
): Float32Array {
  const stored = (wanted: string) => {
    const first = sites.x.length * (AVERAGED as readonly string[]).indexOf(wanted);
    return values.subarray(first + start, first + end);
  };
  if (name !== "direction") return Float32Array.from(stored(name));
  const [u, v] = [stored("u"), stored("v")];
  return Float32Array.from(u, (_, n) => {
    if (u[n] === 0 && v[n] === 0) return 0;
    const [x, y] = north(sites.x[start + n], sites.y[start + n]);
    const [eastward, northward] = [u[n] * y - v[n] * x, u[n] * x + v[n] * y];
    return Math.fround(180 + (180 / Math.PI) * atan2(eastward, northward)) % 360;
  });
}
