// A coordinate system in well-known text: version 1 in the dialects of GDAL and Esri, and version 2 (OGC 18-010).
import type { Crs } from "./crs.ts";
import { type Definition, notUnderstood, parseDefinition, projectedCrs, WEB_MERCATOR } from "./proj.ts";

const RADIANS_PER_DEGREE = Math.PI / 180;

/** The first element with one of these keywords, up to its closing bracket. */
function element(text: string, keywords: string): string | undefined {
  const start = text.search(new RegExp(`\\b(?:${keywords})\\s*\\[`, "i"));
  let [depth, quoted] = [0, false];
  for (let i = start; start >= 0 && i < text.length; i++) {
    if (text[i] === '"') quoted = !quoted;
    else if (!quoted && text[i] === "[") depth++;
    else if (!quoted && text[i] === "]" && --depth === 0) return text.slice(start, i + 1);
  }
  return undefined;
}

/** The size of an element's last unit, which is that of its axes. */
function lastUnit(text = ""): number | undefined {
  const size = Number([...text.matchAll(/UNIT\s*\[\s*"[^"]*"\s*,([^,\]]+)/gi)].at(-1)?.[1]);
  return size > 0 && Number.isFinite(size) ? size : undefined;
}

/** Mends the methods whose parameters proj4 takes in another sense than the text means. */
function mended(definition: Definition): Definition {
  const method = String(definition.projName).toLowerCase().replace(/\W+/g, "_");
  const parallel = definition.lat1 ?? definition.lat_ts;
  if (/^mercator(?:_2sp|_variant_b_?)?$/.test(method)) {
    return { ...definition, projName: "merc", lat0: 0, lat_ts: parallel };
  }
  if (/cylindrical_equal_area|behrmann/.test(method)) {
    return { ...definition, projName: "cea", lat0: 0, lat_ts: parallel ?? (method === "behrmann" ? Math.PI / 6 : 0) };
  }
  if (/^stereographic_(?:north|south)_pole$/.test(method)) {
    const lat0 = method.includes("north") ? Math.PI / 2 : -Math.PI / 2;
    return { ...definition, projName: "stere", lat0, lat_ts: parallel };
  }
  if (method === "stereographic") return { ...definition, projName: "stere" };
  if (method === "albers") return { ...definition, projName: "aea" };
  return definition;
}

function horizontal(text: string): Crs {
  const projected = element(text, "PROJCS|PROJCRS|PROJECTEDCRS");
  const name = /"([^"]*)"/.exec(projected ?? text)?.[1] ?? text.slice(0, 40);
  if (projected) {
    if (
      /Mercator_Auxiliary_Sphere|Pseudo.Mercator/i.test(projected) &&
      !/PARAMETER\["[^"]*",\s*-?0*\.?0*[1-9]/.test(projected.replace(/PARAMETER\["scale_factor",\s*1\]/i, ""))
    ) {
      return projectedCrs(WEB_MERCATOR, name, lastUnit(projected));
    }
    try {
      return projectedCrs(mended(parseDefinition(projected)), name);
    } catch {
      return notUnderstood(name);
    }
  }
  const local = element(text, "LOCAL_CS|ENGCRS|ENGINEERINGCRS");
  if (local) return { unit: lastUnit(local) };
  const geographic = element(text, "GEOGCS|GEOGCRS|GEODCRS|GEOGRAPHICCRS");
  if (!geographic || /DERIVINGCONVERSION|ob_tran/i.test(text)) return notUnderstood(name);
  const angle = lastUnit(geographic.replace(/LENGTHUNIT/gi, "")) ?? RADIANS_PER_DEGREE;
  if (Math.abs(angle / RADIANS_PER_DEGREE - 1) < 1e-6) return { unit: "degrees" };
  return { unit: "degrees", problem: "its longitudes and latitudes are not in degrees" };
}

export function crsFromWktText(text: string): Crs {
  return { ...horizontal(text), heightUnit: lastUnit(element(text, "VERT_CS|VERTCS|VERTCRS|VERTICALCRS")) };
}
