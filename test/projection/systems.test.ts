import fc from "fast-check";
import { expect, test, vi } from "vitest";
import {
  axesFromLonLat,
  axesFromWrf,
  crsFromGeoKeys,
  crsFromGridMapping,
  crsFromWkt,
} from "../../src/formats/projection/index.ts";
import { SEEDED } from "../input/support.ts";
import { attributes, separation } from "./support.ts";

const UTM =
  'PROJCS["UTM 11N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],' +
  'PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-117.0],' +
  'PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';

function pointsOf(columns, rows, place) {
  const all = Array.from({ length: columns * rows }, (_, n) => place(n % columns, Math.floor(n / columns)));
  const [lon, lat] = [0, 1].map((k) => Float64Array.from(all, (point) => Math.fround(point[k])));
  return { lon, lat, columns, rows };
}

test("of a geographic and a projected code, the projected one holds", () => {
  const crs = crsFromGeoKeys({ GTModelTypeGeoKey: 1, GeographicTypeGeoKey: 4326, ProjectedCSTypeGeoKey: 32611 });
  expect(crs.unit).toBe(1);
  expect(separation(crs.projection.toLonLat(500_000, 0), [-117, 0])).toBeLessThan(1e-3);
});

test("a .prj file may have a vertical part, or ArcInfo's keywords", () => {
  const keywords =
    "Projection UTM\r\nZone 11\r\nDatum WGS84\r\nZunits FEET\r\nUnits METERS\r\nXshift 0.0\r\nYshift 0.0\r\n";
  for (const text of [
    `${UTM},VERTCS["NAVD",VDATUM["NAVD"],UNIT["Foot_US",0.3048006096012192]]`,
    keywords,
    "EPSG:32611+6360",
  ]) {
    const { projection, heightUnit } = crsFromWkt(text);
    expect(heightUnit).toBeCloseTo(1200 / 3937, 12);
    expect(projection.fromLonLat(-117, 0)[0]).toBeCloseTo(500_000, 3);
  }
});

test("a rotated pole turns as in COSMO", () => {
  const pole = { grid_north_pole_longitude: -162, grid_north_pole_latitude: 39.25 };
  const { projection } = crsFromGridMapping(attributes({ grid_mapping_name: "rotated_latitude_longitude", ...pole }));
  expect(separation(projection.toLonLat(0, 0), [18, 50.75])).toBeLessThan(1e-3);
  // The south-west corner of the EURO-CORDEX grid, by PROJ.
  expect(separation(projection.toLonLat(-28.375, -23.375), [-10.06388, 21.98783])).toBeLessThan(2);
  expect(separation(projection.fromLonLat(-10.06388, 21.98783), [-28.375, -23.375])).toBeLessThan(2);
});

test("WRF's attributes give the projection, and its points the origin", () => {
  const global = { MAP_PROJ: 1, TRUELAT1: 30, TRUELAT2: 60, STAND_LON: -98, MOAD_CEN_LAT: 40, DX: 3000, DY: 3000 };
  const lambert = crsFromWkt("+proj=lcc +lat_1=30 +lat_2=60 +lat_0=40 +lon_0=-98 +R=6370000").projection;
  const points = pointsOf(9, 7, (i, j) => lambert.toLonLat(-700_000 + 3000 * i, 50_000 + 3000 * j));
  const { x, y } = axesFromWrf(attributes(global), points);
  expect([x[0], y[6]].map(Math.round)).toEqual([-700_000, 68_000]);
  // If they disagree, the points hold.
  const { crs } = axesFromWrf(attributes({ ...global, DX: 1000 }), points);
  expect(separation(crs.projection.toLonLat(8, 6), lambert.toLonLat(-676_000, 68_000))).toBeLessThan(1);
});

test("two-dimensional coordinates are inverted, across the date line and over the pole", () => {
  const polar = crsFromWkt("EPSG:3413").projection;
  const place = (i, j) => polar.toLonLat(-50_000 + 4000 * i + 500 * j, -40_000 + 5000 * j);
  const { projection } = axesFromLonLat(pointsOf(25, 20, place)).crs;
  const index = (max) => fc.double({ min: -0.5, max, noNaN: true });
  const isFound = (i, j) => {
    const [x, y] = projection.fromLonLat(...place(i, j));
    return Math.hypot(x - i, y - j) < 1e-3;
  };
  fc.assert(fc.property(index(24.5), index(19.5), isFound), SEEDED);
  const { x, crs } = axesFromLonLat(pointsOf(3, 2, (i, j) => [((359 + i) % 360) - 180, 10 + j]));
  expect([[...x], crs]).toEqual([[179, 180, 181], { unit: "degrees" }]);
});

test("what is not understood is a problem, never a guess", () => {
  for (const crs of [
    crsFromGeoKeys({ GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 1234 }),
    crsFromWkt(UTM.replace("Transverse_Mercator", "Winkel_Tripel")),
    crsFromGridMapping(attributes({ grid_mapping_name: "lambert_conformal_conic" })),
    crsFromGridMapping(attributes({ grid_mapping_name: "geostationary" })),
  ]) {
    expect([typeof crs.problem, crs.projection]).toEqual(["string", undefined]);
  }
});

test("damaged definitions give a system or a problem, and never throw", () => {
  const damaged = fc
    .tuple(
      fc.constantFrom(
        UTM,
        "+proj=lcc +lat_1=30 +lon_0=9 +units=km",
        "Projection UTM\nZone 11\nUnits METERS\nDatum NAD83",
      ),
      fc.nat(400),
      fc.nat(30),
      fc.string(),
    )
    .map(([text, at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));
  const names = [
    "ProjectedCSType",
    "ProjCoordTrans",
    "Projection",
    "ProjLinearUnits",
    "VerticalCSType",
    "GTModelType",
    "GeogTOWGS84",
    "ProjNatOriginLat",
  ];
  const keys = fc.dictionary(
    fc.constantFrom(...names.map((name) => `${name}GeoKey`)),
    fc.oneof(fc.nat(30), fc.nat(33_000), fc.double(), fc.string(), fc.array(fc.double())),
  );
  const isUsable = (text, geoKeys) =>
    [crsFromWkt(text), crsFromGeoKeys(geoKeys)].every(
      (crs) => (crs?.projection?.toLonLat(5e5, 4e6) ?? [0, 0]).length === 2,
    );
  fc.assert(fc.property(damaged, keys, isUsable), { ...SEEDED, numRuns: 300 });
});

test("no result depends on the engine's Math", () => {
  const native = Math;
  const spies = ["sin", "cos", "tan", "asin", "acos", "atan", "atan2", "exp", "log", "pow"].map((name) =>
    vi.spyOn(Math, name),
  );
  const { projection } = crsFromWkt("EPSG:27700");
  const back = projection.fromLonLat(...projection.toLonLat(75_000, 823_000));
  const calls = spies.flatMap((spy) => spy.mock.calls).length;
  vi.restoreAllMocks();
  expect([calls, Math === native, back[0]]).toEqual([0, true, expect.closeTo(75_000, 1)]);
});
