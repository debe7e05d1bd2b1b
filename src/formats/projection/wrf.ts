// The grid of a file from WRF or its preprocessor.
import type { Attributes, Axes, LonLatArrays } from "./crs.ts";
import { axesFromLonLat, indices } from "./curvilinear.ts";
import { projectedCrs } from "./proj.ts";

const [IDEALISED, LAMBERT, POLAR, MERCATOR] = [0, 1, 2, 3];
const SPHERE = "+a=6370000 +b=6370000";
/** The points along each axis that are compared with the projection. */
const SAMPLES = 16;
/** How far one may lie from its place: this fraction of a cell, plus the rounding of single precision, m. */
const [SLACK, ROUNDING] = [0.05, 3];

function definitionOf(global: Attributes): string | undefined {
  const [method, first, second, lon] = ["MAP_PROJ", "TRUELAT1", "TRUELAT2", "STAND_LON"].map(
    (name) => global.numbers(name)[0],
  );
  if (method === LAMBERT)
    return `+proj=lcc +lat_1=${first} +lat_2=${second} +lat_0=${global.numbers("MOAD_CEN_LAT")[0] ?? first} +lon_0=${lon}`;
  if (method === POLAR) return `+proj=stere +lat_0=${first < 0 ? -90 : 90} +lat_ts=${first} +lon_0=${lon}`;
  if (method === MERCATOR) return `+proj=merc +lat_ts=${first} +lon_0=${lon}`;
  return undefined;
}

/**
 * The attributes give the projection and the spacing, and the points give the origin, since the attributes of a cropped
 * file still describe the whole. If the two disagree, the points hold.
 */
export function axesFromWrf(global: Attributes, points: LonLatArrays): Axes {
  const { lon, lat, columns, rows } = points;
  const [dx, dy] = [global.numbers("DX")[0], global.numbers("DY")[0]];
  const evenly = (x0: number, y0: number) => ({
    x: indices(columns).map((i) => x0 + i * dx),
    y: indices(rows).map((j) => y0 + j * dy),
  });
  if (!(dx > 0 && dy > 0)) return axesFromLonLat(points);
  const nowhere = lon.every((angle) => angle === lon[0]) && lat.every((angle) => angle === lat[0]);
  if (global.numbers("MAP_PROJ")[0] === IDEALISED && nowhere) return { ...evenly(dx / 2, dy / 2), crs: { unit: 1 } };

  const definition = definitionOf(global);
  const crs = definition === undefined ? undefined : projectedCrs(`${definition} ${SPHERE}`, "WRF");
  const projection = crs?.projection;
  if (!projection) return axesFromLonLat(points);
  const spread = (count: number) =>
    Array.from({ length: SAMPLES }, (_, k) => Math.round((k * (count - 1)) / (SAMPLES - 1)));
  const origins = spread(rows).flatMap((j) =>
    spread(columns).map((i) => {
      const [x, y] = projection.fromLonLat(lon[j * columns + i], lat[j * columns + i]);
      return [x - i * dx, y - j * dy];
    }),
  );
  const [x0, y0] = [0, 1].map((k) => origins.reduce((sum, origin) => sum + origin[k], 0) / origins.length);
  const fits = origins.every(
    ([x, y]) => Math.abs(x - x0) <= SLACK * dx + ROUNDING && Math.abs(y - y0) <= SLACK * dy + ROUNDING,
  );
  return fits ? { ...evenly(x0, y0), crs } : axesFromLonLat(points);
}
