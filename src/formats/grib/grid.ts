// A GRIB grid as CF coordinates and a grid mapping. Both editions describe their grids in the same terms.
import { quadrature } from "../../dg/quadrature.ts";
import { InputError } from "../../errors.ts";
import { asin, cos, log, pow, sin, tan } from "../../runtime/math.ts";
import { damaged } from "./octets.ts";

/** 1 GiB of values, and more rows or columns than any model has. */
const [MOST_POINTS, LONGEST_SIDE] = [1 << 27, 1 << 16];
const RADIAN = Math.PI / 180;
/** Flags of the scanning mode. */
const [WESTWARD, NORTHWARD, BY_COLUMNS, ALTERNATING, OFFSET_ROWS] = [0x80, 0x40, 0x20, 0x10, 0x0f];

type LonLat = readonly [lon: number, lat: number];

/** Angles are in degrees, and lengths in metres. */
export type GridDescription = {
  readonly columns: number;
  readonly rows: number;
  readonly scanning: number;
  /** Whether winds follow the grid's axes, and not east and north. */
  readonly windsFollowGrid: boolean;
  /** The Earth's semi-axes. */
  readonly earth: readonly [major: number, minor: number];
  readonly first: LonLat;
} & (
  | { readonly kind: "lonlat"; readonly last: LonLat; readonly southPole?: LonLat; readonly gaussianRows?: number }
  | {
      readonly kind: "lambert" | "stereographic" | "mercator";
      readonly spacing: readonly [number, number];
      /** The meridian along y, and the latitudes at which the scale is true. */
      readonly meridian: number;
      readonly parallels: readonly [number, number];
    }
);

export const unreadGrid = (what: string) =>
  new InputError(
    `foehn does not read its ${what}; put it on a regular grid, as with cdo remapbil or the data service's own option`,
  );

/** Refuses what is oversized, before anything is allocated. */
export function checkGrid(grid: GridDescription): GridDescription {
  const { columns, rows, scanning } = grid;
  if (Math.max(columns, rows) > LONGEST_SIDE || columns * rows > MOST_POINTS) {
    throw new InputError(`it claims ${columns} × ${rows} points, which is more than foehn reads`);
  }
  if (columns * rows === 0) throw damaged("its grid is empty");
  if (grid.kind === "lonlat" && (grid.gaussianRows ?? 0) > 5120) throw damaged("its Gaussian grid is impossible");
  if (scanning & OFFSET_ROWS) throw unreadGrid("staggered rows");
  return grid;
}

/** The place in a message of the value at a row and column, both counted from the first point. */
export function indexer({ columns, rows, scanning }: GridDescription): (row: number, column: number) => number {
  const along = (line: number, n: number, length: number) =>
    line * length + (scanning & ALTERNATING && line % 2 ? length - 1 - n : n);
  return scanning & BY_COLUMNS
    ? (row, column) => along(column, row, rows)
    : (row, column) => along(row, column, columns);
}

const evenly = (count: number, first: number, step: number) => new Float64Array(count).map((_, n) => first + n * step);

function latitudes({ rows, first, last, gaussianRows }: GridDescription & { kind: "lonlat" }): Float64Array {
  if (!gaussianRows) return evenly(rows, first[1], (last[1] - first[1]) / Math.max(rows - 1, 1));
  const all = Float64Array.from(quadrature("interval", 2 * gaussianRows - 1), ({ r }) => asin(2 * r - 1) / RADIAN);
  if (first[1] > last[1]) all.reverse();
  const start = all.findIndex((latitude) => Math.abs(latitude - first[1]) < 45 / gaussianRows);
  return new Float64Array(rows).map((_, n) => (start < 0 ? Number.NaN : all[start + n]));
}

/** A grid from 180° east round to 180° is taken to start at −180°. */
function longitudes({ columns, first, last, scanning }: GridDescription & { kind: "lonlat" }): Float64Array {
  const sign = scanning & WESTWARD ? -1 : 1;
  const span = sign * (last[0] - first[0]);
  const whole = span > 0 ? span : span + 360;
  const start = sign > 0 && first[0] + whole > 360.001 ? first[0] - 360 : first[0];
  return evenly(columns, start, (sign * whole) / Math.max(columns - 1, 1));
}

/** The first point in a conformal projection (Snyder 1987, chapters 7, 15 and 21), and the projection's CF attributes. */
function project({
  kind,
  earth: [major, minor],
  first,
  meridian,
  parallels,
}: Exclude<GridDescription, { kind: "lonlat" }>) {
  const e = Math.sqrt(1 - (minor * minor) / (major * major));
  const east = (first[0] - meridian - 360 * Math.round((first[0] - meridian) / 360)) * RADIAN;
  // In the southern hemisphere, the same with latitudes and y reversed.
  const side = parallels[0] < 0 ? -1 : 1;
  const [own, low, high] = [first[1], ...parallels].map((degrees) => {
    const [latitude, sine] = [side * degrees * RADIAN, e * sin(side * degrees * RADIAN)];
    const t = tan(Math.PI / 4 - latitude / 2) * pow((1 + sine) / (1 - sine), e / 2);
    return { latitude, t, m: cos(latitude) / Math.sqrt(1 - sine * sine) };
  });
  if (kind === "mercator") {
    const mapping = {
      grid_mapping_name: "mercator",
      longitude_of_projection_origin: [meridian],
      standard_parallel: [parallels[0]],
    };
    return { x: major * low.m * east, y: -side * major * low.m * log(own.t), mapping };
  }
  const isPolar = kind === "stereographic";
  const cone = isPolar
    ? 1
    : parallels[0] === parallels[1]
      ? sin(low.latitude)
      : log(low.m / high.m) / log(low.t / high.t);
  const atPole = 2 / Math.sqrt(pow(1 + e, 1 + e) * pow(1 - e, 1 - e));
  const radius = (t: number) =>
    major * (side * parallels[0] === 90 ? atPole * t : (low.m * pow(t / low.t, cone)) / cone);
  const mapping = isPolar
    ? {
        grid_mapping_name: "polar_stereographic",
        straight_vertical_longitude_from_pole: [meridian],
        latitude_of_projection_origin: [90 * side],
        standard_parallel: [parallels[0]],
      }
    : {
        grid_mapping_name: "lambert_conformal_conic",
        longitude_of_central_meridian: [meridian],
        latitude_of_projection_origin: [parallels[0]],
        standard_parallel: parallels,
      };
  const y = (isPolar ? 0 : radius(low.t)) - radius(own.t) * cos(cone * east);
  return { x: radius(own.t) * sin(cone * east), y: side * y, mapping };
}

export interface GridAxis {
  readonly name: string;
  readonly standardName: string;
  readonly units: string;
  readonly values: Float64Array;
}

export interface CfGrid {
  /** Along the rows' index, then along the columns'. */
  readonly axes: readonly [GridAxis, GridAxis];
  /** Absent for plain longitude and latitude. */
  readonly mapping?: Readonly<Record<string, string | readonly number[] | undefined>>;
}

export function cfGrid(grid: GridDescription, file: string): CfGrid {
  const axis = (name: string, standardName: string, units: string, values: Float64Array) => {
    if (!values.every(Number.isFinite)) throw new InputError(`${file} is damaged: its ${standardName} is impossible`);
    return { name, standardName, units, values };
  };
  const [major, minor] = grid.earth;
  const earth = major === minor ? { earth_radius: [major] } : { semi_major_axis: [major], semi_minor_axis: [minor] };
  if (grid.kind !== "lonlat") {
    const { x, y, mapping } = project(grid);
    const xs = evenly(grid.columns, x, grid.scanning & WESTWARD ? -grid.spacing[0] : grid.spacing[0]);
    const ys = evenly(grid.rows, y, grid.scanning & NORTHWARD ? grid.spacing[1] : -grid.spacing[1]);
    return {
      axes: [axis("y", "projection_y_coordinate", "m", ys), axis("x", "projection_x_coordinate", "m", xs)],
      mapping: { ...mapping, ...earth },
    };
  }
  const [lat, lon] = [latitudes(grid), longitudes(grid)];
  if (!grid.southPole)
    return {
      axes: [axis("latitude", "latitude", "degrees_north", lat), axis("longitude", "longitude", "degrees_east", lon)],
    };
  const pole = { grid_north_pole_longitude: [grid.southPole[0] - 180], grid_north_pole_latitude: [-grid.southPole[1]] };
  const centred = lon[0] > 180 ? lon.map((value) => value - 360) : lon;
  return {
    axes: [axis("rlat", "grid_latitude", "degrees", lat), axis("rlon", "grid_longitude", "degrees", centred)],
    mapping: { grid_mapping_name: "rotated_latitude_longitude", ...pole, ...earth },
  };
}
