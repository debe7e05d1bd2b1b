// A coordinate system in well-known text: version 1 in the dialects of GDAL and Esri, and version 2 (OGC 18-010).
import type { Crs } from "./crs.ts";
import { notUnderstood, projectedCrs, WEB_MERCATOR } from "./proj.ts";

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

/** Whether every parameter but the scale is zero. */
const isUnshifted = (text: string) =>
  [...text.matchAll(/PARAMETER\s*\["([^"]*)",([^,\]]+)/gi)].every(
    ([, name, value]) => Number(value) === (/scale/i.test(name) ? 1 : 0),
  );

function horizontal(text: string): Crs {
  const projected = element(text, "PROJCS|PROJCRS|PROJECTEDCRS");
  const name = /"([^"]*)"/.exec(projected ?? text)?.[1] ?? text.slice(0, 40);
  if (projected) {
    const isWebMercator = /Mercator_Auxiliary_Sphere|Pseudo.Mercator/i.test(projected) && isUnshifted(projected);
    return isWebMercator ? projectedCrs(WEB_MERCATOR, name, lastUnit(projected)) : projectedCrs(projected, name);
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
