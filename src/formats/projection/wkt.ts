// A coordinate system as text: a .prj file, well-known text, a PROJ string or an EPSG code.
import type { Crs } from "./crs.ts";
import { crsFromCodes } from "./geokeys.ts";
import { datumShift, notUnderstood, projectedCrs } from "./proj.ts";
import { rotatedPole } from "./rotated-pole.ts";
import { crsFromWktText } from "./wkt-text.ts";

/** The longest real definitions have a few thousand characters. */
const LONGEST = 20_000;
const UNITS = new Map([
  ["m", 1],
  ["meters", 1],
  ["km", 1000],
  ["ft", 0.3048],
  ["us-ft", 1200 / 3937],
  ["feet", 1200 / 3937],
]);

function fromProjString(text: string): Crs {
  const term = (name: string) => new RegExp(`\\+${name}=(\\S+)`).exec(text)?.[1];
  const heightUnit = UNITS.get(term("vunits") ?? "");
  const isLonLat = (method = "") => /^(?:long?lat|latlong?)$/.test(method);
  if (isLonLat(term("proj"))) return { unit: "degrees", heightUnit };
  if (term("proj") === "ob_tran" && isLonLat(term("o_proj"))) {
    const [lon, lat, turn] = ["lon_0", "o_lat_p", "o_lon_p"].map((name) => Number(term(name) ?? 0));
    return { ...rotatedPole(lon + 180, lat, turn), heightUnit };
  }
  return { ...projectedCrs(text, text), heightUnit };
}

/** ArcInfo's lines of a keyword and a value, which still come with many ASCII grids. */
function fromKeywords(text: string): Crs {
  const value = (name: string) => new RegExp(`^${name}[ \\t]+(\\S+)`, "im").exec(text)?.[1].toLowerCase() ?? "";
  const [method, zone, datum] = [value("projection"), Number(value("zone")), value("datum")];
  const heightUnit = UNITS.get(value("zunits"));
  if (method === "geographic" && value("units") === "dd") return { unit: "degrees", heightUnit };
  const unit = UNITS.get(value("units"));
  const [east, north] = [Number(value("xshift")), Number(value("yshift"))];
  if (method !== "utm" || !(Math.abs(zone) >= 1 && Math.abs(zone) <= 60) || !unit || east !== 0) {
    return { ...notUnderstood(method), unit, heightUnit };
  }
  const south = zone < 0 || Math.abs(north) === 10_000_000 ? " +south" : "";
  const figure = datum === "nad27" ? " +ellps=clrk66" : datumShift([datum]);
  return { ...projectedCrs(`+proj=utm +zone=${Math.abs(zone)}${south}${figure}`, method, unit), heightUnit };
}

function fromText(text: string): Crs {
  if (text.length > LONGEST) return notUnderstood(text.slice(0, 40));
  const codes = /^(?:\+init=|urn:ogc:def:crs:)?(?:EPSG|ESRI)::?(\d+)(?:\+(?:EPSG:)?(\d+))?$/i.exec(text);
  if (codes) return crsFromCodes(Number(codes[1]), Number(codes[2]));
  if (text.startsWith("+")) return fromProjString(text);
  if (/^projection\s/i.test(text)) return fromKeywords(text);
  const crs = crsFromWktText(text);
  // The code of the whole system is the last thing in its text.
  const code = /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\]$/.exec(text)?.[1];
  const byCode = crs.problem && code ? crsFromCodes(Number(code)) : undefined;
  return byCode?.projection ? { ...byCode, heightUnit: crs.heightUnit } : crs;
}

export function crsFromWkt(text: string): Crs {
  const crs = fromText(text.trim());
  return { ...crs, implied: { unit: true, heightUnit: crs.heightUnit !== undefined } };
}
