// What GRIB's codes stand for, under the short names of ecCodes. Anything else is named by its numbers, and has no unit.

export interface Parameter {
  readonly name: string;
  readonly units?: string;
  readonly standardName?: string;
}

/** The code in GRIB 2 (discipline, category, number); in the WMO's table 2 of GRIB 1; and in ECMWF's table 128. */
type Row = readonly [name: string, units: string, standardName: string, two: string, wmo: number, ecmwf: number];

const ROWS: readonly Row[] = [
  ["t", "K", "air_temperature", "0.0.0", 11, 130],
  ["pt", "K", "air_potential_temperature", "0.0.2", 13, 3],
  ["dpt", "K", "dew_point_temperature", "0.0.6", 17, -1],
  ["skt", "K", "surface_temperature", "0.0.17", -1, 235],
  ["q", "kg kg-1", "specific_humidity", "0.1.0", 51, 133],
  ["r", "%", "relative_humidity", "0.1.1", 52, 157],
  ["mixr", "kg kg-1", "humidity_mixing_ratio", "0.1.2", 53, -1],
  ["tp", "kg m-2", "precipitation_amount", "0.1.8", 61, -1],
  ["u", "m s-1", "eastward_wind", "0.2.2", 33, 131],
  ["v", "m s-1", "northward_wind", "0.2.3", 34, 132],
  ["w", "Pa s-1", "lagrangian_tendency_of_air_pressure", "0.2.8", 39, 135],
  ["wz", "m s-1", "upward_air_velocity", "0.2.9", 40, -1],
  ["gust", "m s-1", "wind_speed_of_gust", "0.2.22", -1, -1],
  ["pres", "Pa", "air_pressure", "0.3.0", 1, 54],
  ["prmsl", "Pa", "air_pressure_at_mean_sea_level", "0.3.1", 2, 151],
  ["z", "m2 s-2", "geopotential", "0.3.4", 6, 129],
  ["gh", "gpm", "geopotential_height", "0.3.5", 7, 156],
  ["h", "m", "altitude", "0.3.6", 8, -1],
  ["lsm", "1", "land_binary_mask", "2.0.0", 81, 172],
  ["sr", "m", "surface_roughness_length", "2.0.1", 83, 173],
  ["orog", "m", "surface_altitude", "2.0.7", -1, -1],
  // Fields at one height have no standard name, so that a search by that name finds the one on levels.
  ["sp", "Pa", "surface_air_pressure", "", -1, 134],
  ["u10", "m s-1", "", "", -1, 165],
  ["v10", "m s-1", "", "", -1, 166],
  ["t2m", "K", "", "", -1, 167],
  ["d2m", "K", "", "", -1, 168],
  ["r2", "%", "", "", -1, -1],
  ["sh2", "kg kg-1", "", "", -1, -1],
];

/** What a parameter is called on one particular level. */
const ON_LEVEL = new Map(
  Object.entries({
    "gh surface": "orog",
    "h surface": "orog",
    "pres surface": "sp",
    "u heightAboveGround 10": "u10",
    "v heightAboveGround 10": "v10",
    "t heightAboveGround 2": "t2m",
    "dpt heightAboveGround 2": "d2m",
    "r heightAboveGround 2": "r2",
    "q heightAboveGround 2": "sh2",
  }),
);

/** Kinds of level, by their codes in GRIB 2 and in GRIB 1. */
const LEVELS = [
  ["surface", "", 1, 1],
  ["maxWind", "", 6, 6],
  ["tropopause", "", 7, 7],
  ["isobaricInhPa", "hPa", 100, 100],
  ["meanSea", "", 101, 102],
  ["heightAboveSea", "m", 102, 103],
  ["heightAboveGround", "m", 103, 105],
  ["sigma", "1", 104, -1],
  ["hybrid", "1", 105, 109],
] as const;

export interface Level {
  readonly kind: string;
  readonly units: string;
  readonly value: number;
}

export function levelOf(edition: 1 | 2, code: number, value: number): Level {
  const [kind, units] = LEVELS.find((row) => row[edition === 2 ? 2 : 3] === code) ?? [`level${code}`, "1"];
  return { kind, units, value: units ? value : 0 };
}

/** `code` is looked up in one column of the table, if there is one to trust. */
export function parameterOf(
  table: "two" | "wmo" | "ecmwf" | undefined,
  code: string | number,
  level: Level,
  unknown: string,
): Parameter {
  const found = table && ROWS.find((row) => row[{ two: 3, wmo: 4, ecmwf: 5 }[table]] === code);
  if (!found) return { name: unknown };
  const special = ON_LEVEL.get(`${found[0]} ${level.kind}${level.units && ` ${level.value}`}`);
  const [name, units, standardName] = ROWS.find((row) => row[0] === special) ?? found;
  return { name, units, standardName };
}
