// Terrain from one file or several tiles: a field of the gridded source, or else a transect.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { atan, sinh } from "../../runtime/math.ts";
import { type GriddedField, type GriddedSource, tryGridded } from "../gridded/index.ts";
import type { ByteSource } from "../source.ts";
import { compact, LENGTH } from "../table/headings.ts";
import type { Raster, Transect } from "./relief.ts";

const USUAL_NAMES =
  /^(?:z|h|hgt|height|elev|elevation|altitude|terrain|topo|topography|orog|orography|rose|band1|hsurf|dem|hgt_m|(?:z|hgt|geopotential(?:_height)?)_surface)$/i;
const WEB_MERCATOR_RADIUS = 6_378_137;

export interface TerrainOptions {
  readonly variable?: string;
  readonly columns?: readonly string[];
  /** If the case gives a unit, the file's own is not looked at. */
  readonly height_units?: string;
}

export async function readTerrain(
  sources: readonly ByteSource[],
  options: TerrainOptions,
  note: (text: string) => void,
): Promise<Raster | Transect> {
  const tiles: Raster[] = [];
  for (const source of sources) {
    const gridded = await tryGridded(source);
    if (gridded) tiles.push(await heightsIn(gridded, options));
    else if (sources.length > 1)
      throw new InputError(`${source.name} is not a raster, so cannot be one of several tiles`);
    else return (await import("./transect.ts")).readTransect(source, options.columns, note);
  }
  const raster = tiles.length > 1 ? (await import("./tiles.ts")).joinTiles(tiles) : tiles[0];
  return raster.webMercator ? inDegrees(raster) : raster;
}

async function heightsIn(file: GriddedSource, { variable, height_units }: TerrainOptions): Promise<Raster> {
  const field = variable !== undefined || file.isRaster ? file.choose(variable, "") : onlyHeights(file);
  const { x, y, coordinateUnit, crs, webMercator } = await field.plane();
  const extra = field.varyingBeyond(field.horizontal ?? []);
  if (extra || (field.isobaric && variable === undefined)) {
    const how = extra ? `varies along ${show(extra)}` : "is on a pressure level";
    throw new InputError(`${field.label} ${how}, so is not the height of the ground`);
  }
  // A run that foehn 0.1 stored resumes without implied units. One that the band states as well is not merely implied.
  const implied = crs?.implied && {
    ...crs.implied,
    heightUnit: crs.implied.heightUnit && !LENGTH.has(compact(field.units)),
  };
  return {
    name: file.name,
    x,
    y,
    coordinateUnit,
    webMercator,
    crs: crs && { ...crs, implied },
    heightUnit: height_units ? undefined : heightUnitOf(field, crs?.heightUnit),
    async read(window) {
      const values = await field.readWindow(window);
      return field.downward ? values.map((depth) => -depth) : values;
    },
  };
}

/** `vertical` is the unit of the file's coordinate system, which tells one foot from another. */
function heightUnitOf(field: GriddedField, vertical: number | undefined): number | undefined {
  const remedy = "height_units sets it";
  let stated: number | undefined;
  try {
    stated = field.conversion({ units: "m" })?.scale;
  } catch {
    throw new InputError(
      `${field.label} is in ${show(field.units)}, so is no height; if that unit is wrong, ${remedy}`,
    );
  }
  if (stated && vertical && Math.abs(stated / vertical - 1) > 1e-4) {
    const system = `its coordinate system has heights in units of ${Number(vertical.toPrecision(4))} m`;
    throw new InputError(`${field.label} is in ${show(field.units)}, but ${system}; ${remedy}`);
  }
  return vertical ?? stated;
}

function onlyHeights({ name, fields }: GriddedSource): GriddedField {
  const maps = fields.filter((field) => field.horizontal);
  const named = maps.filter((map) => USUAL_NAMES.test(map.name) || map.standardName === "surface_altitude");
  const atGround = named.filter((map) => !map.isobaric && !map.varyingBeyond(map.horizontal ?? []));
  const [only, other] = [atGround, named, maps].find(({ length }) => length > 0) ?? [];
  if (!only) throw new InputError(`${name} has no variable on longitude and latitude, or on x and y`);
  if (!other) return only;
  throw new InputError(`${name} has ${maps.map((map) => show(map.name)).join(", ")}; choose one with variable`);
}

/** The metres of Web Mercator are true only on the equator. Its rows and columns are parallels and meridians. */
function inDegrees({ x, y, crs, ...raster }: Raster): Raster {
  const degrees = 180 / Math.PI;
  return {
    ...raster,
    x: x.map((easting) => (degrees * easting) / WEB_MERCATOR_RADIUS),
    y: y.map((northing) => degrees * atan(sinh(northing / WEB_MERCATOR_RADIUS))),
    coordinateUnit: "degrees",
    crs: { ...crs, unit: "degrees", implied: crs?.implied && { ...crs.implied, unit: false } },
  };
}
