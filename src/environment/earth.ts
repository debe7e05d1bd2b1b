// The two maps of the Earth on which a grid's metres east and north may lie, and how files describe them.
import { nearLongitude, type Pair, type Projection } from "../formats/projection/crs.ts";
import type { MapDescription } from "../grids/georeference.ts";
import { toward } from "./compass.ts";

const MEAN_RADIUS = 6_371_000;
export const METRES_PER_DEGREE = (MEAN_RADIUS * Math.PI) / 180;
const WGS84 = { semi_major_axis: 6_378_137, inverse_flattening: 298.257223563 };
const ANGLES = 'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]';
const USER_DEFINED = 32767;
/** The numbers of the GeoTIFF keys. */
const KEY = {
  modelType: 1024,
  rasterType: 1025,
  citation: 1026,
  geographicCrs: 2048,
  datum: 2050,
  angularUnit: 2054,
  ellipsoid: 2056,
  semiMajorAxis: 2057,
  semiMinorAxis: 2058,
  projectedCrs: 3072,
  projection: 3074,
  method: 3075,
  linearUnit: 3076,
  standardParallel: 3078,
  falseEasting: 3082,
  falseNorthing: 3083,
  centreLongitude: 3088,
  centreLatitude: 3089,
};

/** Metres east and north of a centre. Longitudes are continuous about that of the centre. */
export interface LocalMap extends Projection {
  readonly description: MapDescription;
}

type GeoKey = [number, number | string | readonly [number]];

function wkt(name: string, geographic: string, method: string, parameters: Record<string, number>): string {
  const all = Object.entries({ ...parameters, false_easting: 0, false_northing: 0 });
  const listed = all.map(([parameter, value]) => `PARAMETER["${parameter}",${value}]`);
  return `PROJCS["${name}",${geographic},PROJECTION["${method}"],${listed},UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]`;
}

function geoKeys(name: string, [lon, lat]: Pair, own: GeoKey[]): MapDescription["geoKeys"] {
  const keys: GeoKey[] = [
    [KEY.modelType, 1],
    [KEY.rasterType, 1],
    [KEY.citation, name],
    [KEY.angularUnit, 9102],
    [KEY.projectedCrs, USER_DEFINED],
    [KEY.projection, USER_DEFINED],
    [KEY.linearUnit, 9001],
    [KEY.falseEasting, [0]],
    [KEY.falseNorthing, [0]],
    [KEY.centreLongitude, [lon]],
    [KEY.centreLatitude, [lat]],
    ...own,
  ];
  return new Map(keys.sort(([a], [b]) => a - b));
}

/** For a file in degrees: on a sphere, and true at the centre. */
export function equirectangular([longitude, lat]: Pair): LocalMap {
  const [lon, along] = [nearLongitude(longitude), METRES_PER_DEGREE * toward(lat).north];
  const name = "Local equirectangular";
  const sphere = `GEOGCS["Sphere",DATUM["Sphere",SPHEROID["Sphere",${MEAN_RADIUS},0]],${ANGLES}]`;
  const parameters = { latitude_of_origin: lat, standard_parallel_1: lat, central_meridian: lon };
  return {
    toLonLat: (x, y) => [lon + x / along, lat + y / METRES_PER_DEGREE],
    fromLonLat: (east, north) => [nearLongitude(east - lon) * along, (north - lat) * METRES_PER_DEGREE],
    description: {
      // CF has no name for this projection, so programs go by the WKT.
      gridMapping: {
        grid_mapping_name: "equirectangular",
        longitude_of_central_meridian: lon,
        latitude_of_projection_origin: lat,
        standard_parallel: lat,
        false_easting: 0,
        false_northing: 0,
        earth_radius: MEAN_RADIUS,
        crs_wkt: wkt(name, sphere, "Equirectangular", parameters),
      },
      geoKeys: geoKeys(
        name,
        [lon, lat],
        [
          [KEY.geographicCrs, USER_DEFINED],
          [KEY.datum, USER_DEFINED],
          [KEY.ellipsoid, USER_DEFINED],
          [KEY.semiMajorAxis, [MEAN_RADIUS]],
          [KEY.semiMinorAxis, [MEAN_RADIUS]],
          [KEY.method, 17],
          [KEY.standardParallel, [lat]],
        ],
      ),
    },
  };
}

/** For a projected file: on WGS 84, with every distance and bearing from the centre true. */
export async function azimuthalEquidistant([longitude, lat]: Pair): Promise<LocalMap> {
  const { projectionOf } = await import("../formats/projection/proj.ts");
  const lon = nearLongitude(longitude);
  // proj4 finds the centre itself only on meridian 0, so longitudes are counted from the centre's.
  const map = projectionOf(`+proj=aeqd +lat_0=${lat} +lon_0=0 +datum=WGS84`);
  const name = "Local azimuthal equidistant";
  const spheroid = `SPHEROID["WGS 84",${WGS84.semi_major_axis},${WGS84.inverse_flattening}]`;
  const geographic = `GEOGCS["WGS 84",DATUM["WGS_1984",${spheroid}],${ANGLES},AUTHORITY["EPSG","4326"]]`;
  return {
    toLonLat(x, y) {
      const [east, north] = map.toLonLat(x, y);
      return [lon + east, north];
    },
    fromLonLat: (east, north) => map.fromLonLat(nearLongitude(east - lon), north),
    description: {
      gridMapping: {
        grid_mapping_name: "azimuthal_equidistant",
        longitude_of_projection_origin: lon,
        latitude_of_projection_origin: lat,
        false_easting: 0,
        false_northing: 0,
        ...WGS84,
        crs_wkt: wkt(name, geographic, "Azimuthal_Equidistant", { latitude_of_center: lat, longitude_of_center: lon }),
      },
      geoKeys: geoKeys(
        name,
        [lon, lat],
        [
          [KEY.geographicCrs, 4326],
          [KEY.method, 12],
        ],
      ),
    },
  };
}
