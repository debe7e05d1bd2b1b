// The coordinate system in a grid mapping variable (CF conventions, section 5.6 and appendix F).
import type { Attributes, Crs } from "./crs.ts";
import { notUnderstood, projectedCrs } from "./proj.ts";
import { rotatedPole } from "./rotated-pole.ts";
import { crsFromWkt } from "./wkt.ts";

/** Where programs leave a whole definition. */
const TEXTS = [
  "crs_wkt",
  "spatial_ref",
  "esri_pe_string",
  "proj4",
  "proj4text",
  "proj4_params",
  "proj4string",
  "epsg_code",
];

/** PROJ's name for each mapping, and the terms that it cannot do without. */
const METHODS = new Map([
  ["albers_conical_equal_area", ["aea", "lon_0", "lat_1"]],
  ["azimuthal_equidistant", ["aeqd", "lon_0", "lat_0"]],
  ["lambert_azimuthal_equal_area", ["laea", "lon_0", "lat_0"]],
  ["lambert_conformal_conic", ["lcc", "lon_0", "lat_1"]],
  ["lambert_cylindrical_equal_area", ["cea", "lon_0", "lat_ts"]],
  ["mercator", ["merc", "lon_0"]],
  ["oblique_mercator", ["omerc", "lonc", "lat_0", "alpha"]],
  ["orthographic", ["ortho", "lon_0", "lat_0"]],
  ["polar_stereographic", ["stere", "lon_0", "lat_0"]],
  ["sinusoidal", ["sinu"]],
  ["stereographic", ["stere", "lon_0", "lat_0"]],
  ["transverse_mercator", ["tmerc", "lon_0", "lat_0", "k_0"]],
  ["universal_transverse_mercator", ["utm", "zone"]],
]);

function termsOf(mapping: Attributes, method: string, unit: number): Record<string, number | undefined> {
  const first = (...names: string[]) => names.flatMap((name) => mapping.numbers(name)).find(Number.isFinite);
  const [parallel, second = parallel] = mapping.numbers("standard_parallel");
  const conic = method === "lcc" || method === "aea";
  const pole = method === "stere" && parallel ? 90 * Math.sign(parallel) : undefined;
  const origin = first("latitude_of_projection_origin") ?? (method === "lcc" ? parallel : pole);
  const a = first("semi_major_axis", "earth_radius");
  const flattening = 1 / (first("inverse_flattening") || Infinity);
  return {
    [method === "omerc" ? "lonc" : "lon_0"]: first(
      "longitude_of_central_meridian",
      "straight_vertical_longitude_from_pole",
      "longitude_of_projection_origin",
    ),
    lat_0: origin,
    ...(conic ? { lat_1: parallel, lat_2: second } : { lat_ts: parallel }),
    k_0: first("scale_factor_at_central_meridian", "scale_factor_at_projection_origin"),
    alpha: first("azimuth_of_central_line"),
    zone: first("utm_zone_number"),
    x_0: (first("false_easting") ?? 0) * unit,
    y_0: (first("false_northing") ?? 0) * unit,
    // Some programs give the radius in kilometres.
    ...(a && { a: a < 10_000 ? 1000 * a : a }),
    ...(a && { b: first("semi_minor_axis") ?? (a < 10_000 ? 1000 * a : a) * (1 - flattening) }),
    pm: first("longitude_of_prime_meridian") || undefined,
  };
}

function fromParameters(mapping: Attributes, name: string, unit = 1): Crs {
  const [method, ...needed] = METHODS.get(name) ?? [];
  if (!method) return notUnderstood(name || "unnamed");
  const terms = termsOf(mapping, method, unit);
  if (needed.some((term) => terms[term] === undefined)) {
    return { problem: `its grid mapping lacks a parameter that ${name} needs` };
  }
  const text = Object.entries(terms).flatMap(([term, value]) => (value === undefined ? [] : `+${term}=${value}`));
  const shift = mapping.numbers("towgs84");
  if (shift.length >= 3) text.push(`+towgs84=${shift}`);
  return projectedCrs(`+proj=${method} ${text.join(" ")}`, name, unit);
}

/** The same system, for coordinates in another unit than its own. */
function inUnit(crs: Crs, unit: Crs["unit"]): Crs {
  const { projection, unit: own } = crs;
  // A bare "feet" on the coordinates is whichever foot the system has.
  if (!projection || typeof unit !== "number" || typeof own !== "number" || Math.abs(unit / own - 1) < 1e-5) return crs;
  const scale = unit / own;
  return {
    ...crs,
    unit,
    projection: {
      toLonLat: (x, y) => projection.toLonLat(x * scale, y * scale),
      fromLonLat(lon, lat) {
        const [x, y] = projection.fromLonLat(lon, lat);
        return [x / scale, y / scale];
      },
    },
  };
}

/** `unit` is that of the x and y variables, if they state one. */
export function crsFromGridMapping(mapping: Attributes, unit?: number | "degrees"): Crs {
  const name = mapping.text("grid_mapping_name").toLowerCase();
  if (name === "rotated_latitude_longitude") {
    const [lon, lat] = ["longitude", "latitude"].map((angle) => mapping.numbers(`grid_north_pole_${angle}`)[0]);
    return rotatedPole(lon, lat, mapping.numbers("north_pole_grid_longitude")[0]);
  }
  const text = TEXTS.map((attribute) => mapping.text(attribute)).find(Boolean);
  const implied = { unit: unit === undefined, heightUnit: false };
  const whole = text === undefined ? undefined : { ...crsFromWkt(text), implied };
  if (whole && !whole.problem) return inUnit(whole, unit);
  if (name === "latitude_longitude") return whole ?? { unit: "degrees" };
  const crs = fromParameters(mapping, name, typeof unit === "number" ? unit : undefined);
  return { ...(crs.problem && whole ? whole : crs), heightUnit: whole?.heightUnit };
}
