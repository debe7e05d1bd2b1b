// The coordinate system in the keys of a GeoTIFF (OGC 19-008r4), and the EPSG codes that they may hold.
import * as library from "geotiff-geokeys-to-proj4";
import type { Crs } from "./crs.ts";
import { datumShift, notUnderstood, projectedCrs, WEB_MERCATOR } from "./proj.ts";
import { crsFromWktText } from "./wkt-text.ts";

type Keys = Readonly<Record<string, unknown>>;

interface Conversion {
  readonly proj4: string;
  readonly isGCS: boolean;
  /** The sizes of the horizontal and the vertical unit. */
  readonly conversionParameters: { readonly x: number; readonly z: number };
  readonly errors: object;
}
// The library's own declarations do not resolve as Node's modules do.
const { toProj4: convert } = library as unknown as { toProj4(keys: Keys): Conversion };

const USER_DEFINED = 32767;
const [PROJECTED, GEOGRAPHIC] = [1, 2];
const [METRE, DEGREE] = [9001, 9102];
/** EPSG's, Esri's and Google's. */
const WEB_MERCATOR_CODES = [3857, 3785, 102100, 102113, 900913];
/** Hotine's oblique Mercator counts from the natural origin (A) or from the centre (B). The library drops which. */
const HOTINE_A = [
  3078, 3079, 3167, 3168, 3375, 3376, 3468, 3591, 5247, 6394, 6497, 6808, 6809, 6810, 6811, 6840, 6841, 6842, 6843,
  24571, 26731, 26931, 29874,
];
const HOTINE_B = [2056, 2057, 8065, 20050, 21780, 21781, 21782, 23700, 29700, 29702, 29871, 29872, 29873];
/** Values of `ProjCoordTransGeoKey`. */
const METHOD = { hotineA: 3, polarStereographic: 15, southOrientated: 27, hotineB: 9815 };
/** The library rounds these. */
const EXACT_UNITS = [0.3048, 1200 / 3937];
/** The datums that proj4 knows by a name other than the first word of EPSG's. */
const DATUM_NAMES: readonly [RegExp, string][] = [
  [/^OSGB/i, "osgb36"],
  [/^CH1903/i, "ch1903"],
  [/^DHDN/i, "potsdam"],
  [/^TM[67]5/i, "ire65"],
  [/^S.JTSK/i, "s_jtsk"],
  [/^(?:BD72|Belge.1972)/i, "EPSG_4313"],
];

const isCode = (value: unknown): value is number => typeof value === "number" && value > 0 && value !== USER_DEFINED;
const exact = (unit: number) => EXACT_UNITS.find((known) => Math.abs(unit / known - 1) < 1e-8) ?? unit;

function heightUnitOf({ VerticalUnitsGeoKey, VerticalCSTypeGeoKey }: Keys): number | undefined {
  for (const keys of [{ VerticalUnitsGeoKey }, { VerticalCSTypeGeoKey }]) {
    if (!isCode(Object.values(keys)[0])) continue;
    const { conversionParameters, errors } = convert(keys);
    if (Object.keys(errors).length === 0) return exact(Math.abs(conversionParameters.z));
  }
  return undefined;
}

function statedUnit({ ProjLinearUnitsGeoKey: code, ProjLinearUnitSizeGeoKey: size }: Keys): number | undefined {
  if (isCode(code)) return heightUnitOf({ VerticalUnitsGeoKey: code });
  return typeof size === "number" && size > 0 ? size : undefined;
}

function shiftOf({ GeographicTypeGeoKey: code, GeogCitationGeoKey, GTCitationGeoKey }: Keys): string {
  const names = [GeogCitationGeoKey, GTCitationGeoKey].map((citation) => {
    const name = String(citation ?? "").replace(/^.CS Name = (?:GCS_)?/, "");
    return DATUM_NAMES.find(([pattern]) => pattern.test(name))?.[1] ?? name.split(/[ |]/)[0];
  });
  return datumShift([`EPSG_${code}`, ...names]);
}

/** The terms that the library leaves out of a PROJ string, or gets wrong. Later terms overrule earlier ones. */
function missingTerms(keys: Keys): string {
  const { ProjectedCSTypeGeoKey: code, ProjCoordTransGeoKey: method } = keys;
  if (isCode(code)) return HOTINE_A.includes(code) ? " +no_uoff" : "";
  if (method === METHOD.southOrientated) return " +axis=wsu";
  if (method === METHOD.polarStereographic) {
    const lat = Number(keys.ProjNatOriginLatGeoKey ?? keys.ProjStdParallel1GeoKey);
    const lon = keys.ProjStraightVertPoleLongGeoKey ?? keys.ProjNatOriginLongGeoKey ?? 0;
    return ` +lat_0=${lat < 0 ? -90 : 90} +lon_0=${lon}${Math.abs(lat) === 90 ? "" : ` +lat_ts=${lat}`}`;
  }
  if (method !== METHOD.hotineA && method !== METHOD.hotineB) return "";
  const {
    ProjCenterLongGeoKey: lon,
    ProjAzimuthAngleGeoKey: alpha,
    ProjRectifiedGridAngleGeoKey: gamma = alpha,
  } = keys;
  return ` +lonc=${lon} +alpha=${alpha} +gamma=${gamma}${method === METHOD.hotineA ? " +no_uoff" : ""}`;
}

function projected(keys: Keys): Crs {
  const { ProjectedCSTypeGeoKey: code, ProjectionGeoKey, ProjCoordTransGeoKey } = keys;
  const unit = statedUnit(keys);
  const name = isCode(code) ? `EPSG:${code}` : String(keys.GTCitationGeoKey ?? "unnamed");
  if (isCode(code) && WEB_MERCATOR_CODES.includes(code)) return projectedCrs(WEB_MERCATOR, name, unit);

  // Esri's programs, and GDAL, add WKT for what the keys cannot say.
  const wkt = /ESRI PE String = (.*)/s.exec(`${keys.PCSCitationGeoKey}`)?.[1];
  const fromWkt = wkt === undefined ? undefined : crsFromWktText(wkt);
  if (fromWkt?.projection && !isCode(code)) return fromWkt;
  if (![code, ProjectionGeoKey, ProjCoordTransGeoKey].some(isCode)) return fromWkt ?? { unit };

  // Given both a geographic and a projected code, the library would take the first. The second holds.
  const { GeographicTypeGeoKey, ProjectedCSTypeGeoKey, VerticalCSTypeGeoKey, VerticalUnitsGeoKey, ...others } = keys;
  const { GeogPrimeMeridianGeoKey, ...rest } = others;
  const { proj4, isGCS, errors } = convert(
    isCode(code)
      ? { ProjectedCSTypeGeoKey, GeogTOWGS84GeoKey: keys.GeogTOWGS84GeoKey }
      : {
          ...rest,
          GeographicTypeGeoKey,
          ProjCoordTransGeoKey: ProjCoordTransGeoKey === METHOD.hotineB ? METHOD.hotineA : ProjCoordTransGeoKey,
          ProjLinearUnitsGeoKey: keys.ProjLinearUnitsGeoKey ?? METRE,
        },
  );
  const unsure = isCode(code) && proj4.includes("=omerc") && !HOTINE_A.includes(code) && !HOTINE_B.includes(code);
  if (isGCS || unsure || Object.keys(errors).length > 0) return fromWkt ?? { ...notUnderstood(name), unit };
  const own = exact(Number(/\+to_meter=(\S+)/.exec(proj4)?.[1] ?? 1));
  const shift = proj4.includes("+towgs84") ? "" : shiftOf(keys);
  return projectedCrs(
    proj4.replace(/ \+(?:to_meter=\S+|axis=(?!ws)\S+|lat_ts(?!=))/g, "").replace("axis=ws", "axis=wsu") +
      missingTerms(keys) +
      shift,
    name,
    unit ?? own,
  );
}

function geographic({ GeographicTypeGeoKey, GeogAngularUnitsGeoKey = DEGREE }: Keys): Crs {
  const { conversionParameters } = convert({ GeographicTypeGeoKey, GeogAngularUnitsGeoKey });
  if (Math.abs(conversionParameters.x - 1) < 1e-9) return { unit: "degrees" };
  return { unit: "degrees", problem: "its longitudes and latitudes are not in degrees" };
}

/** `keys` are named as the geotiff package names them. Without any, the file has no coordinate system. */
export function crsFromGeoKeys(keys: Keys | null | undefined): Crs | undefined {
  if (!keys || Object.keys(keys).length === 0) return undefined;
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: code, GeographicTypeGeoKey } = keys;
  const onlyGeographic = model === undefined && code === undefined && isCode(GeographicTypeGeoKey);
  const { GeogTOWGS84GeoKey: shift } = keys;
  if (shift !== undefined && typeof shift !== "object") return { problem: "its shift to WGS 84 is not a list" };
  const crs = model === GEOGRAPHIC || onlyGeographic ? geographic(keys) : projected(keys);
  const heightUnit = heightUnitOf(keys) ?? crs.heightUnit;
  const implied = {
    unit: model !== GEOGRAPHIC && statedUnit(keys) === undefined,
    heightUnit: heightUnit !== undefined && !isCode(keys.VerticalUnitsGeoKey),
  };
  return { ...crs, heightUnit, implied };
}

/** The system of an EPSG code, with that of a vertical one. */
export function crsFromCodes(horizontal: number, vertical?: number): Crs {
  const { isGCS, errors } = convert({ GeographicTypeGeoKey: horizontal });
  const keys =
    isGCS && Object.keys(errors).length === 0
      ? { GTModelTypeGeoKey: GEOGRAPHIC, GeographicTypeGeoKey: horizontal }
      : { GTModelTypeGeoKey: PROJECTED, ProjectedCSTypeGeoKey: horizontal };
  const crs = isCode(horizontal) ? crsFromGeoKeys({ ...keys, VerticalCSTypeGeoKey: vertical }) : undefined;
  return crs ?? notUnderstood(`EPSG:${horizontal}`);
}
