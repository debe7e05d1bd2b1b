// The one door to proj4. It takes sin, pow and the like from `Math`, whose last bits differ between engines, so it is
// run with those of src/runtime/math.ts in their place.
import proj4 from "proj4";
import { show } from "../../messages.ts";
import * as portable from "../../runtime/math.ts";
import type { Crs, Pair, Projection } from "./crs.ts";
import { type Definition, mended } from "./methods.ts";

const PORTABLE_MATH: Math = Object.create(Math, Object.getOwnPropertyDescriptors({ ...portable }));
const NOWHERE: Pair = [Number.NaN, Number.NaN];
/** Datums on these ellipsoids, GRS 80 and WGS 84, lie within a few metres of WGS 84. */
const MODERN_SEMI_MAJOR_AXIS = 6_378_137;
/** proj4's codes for a datum that is shifted by three or by seven parameters. */
const HELMERT_DATUMS = [1, 2];

/** `work` is synchronous, so no other code can see the exchange. */
function portably<T>(work: () => T): T {
  const native = Math;
  globalThis.Math = PORTABLE_MATH;
  try {
    return work();
  } finally {
    globalThis.Math = native;
  }
}

/** Parses WKT or a PROJ string. proj4 throws if it cannot. */
function parseDefinition(text: string): Definition {
  const key = "foehn";
  portably(() => proj4.defs(key, text));
  return { ...proj4.defs(key) };
}

/** The shift to WGS 84 of the first of these datums that proj4 knows, as a term of a PROJ string. */
export function datumShift(names: readonly string[]): string {
  for (const name of names.filter((text) => /^\w+$/.test(text))) {
    const { datum_params } = new proj4.Proj(`+proj=longlat +datum=${name}`) as unknown as Definition;
    if (Array.isArray(datum_params)) return ` +datum=${name}`;
  }
  return "";
}

function convert(transform: (point: number[]) => number[], a: number, b: number): Pair {
  try {
    const [x, y] = portably(() => transform([a, b]));
    return Number.isFinite(x) && Number.isFinite(y) ? [x, y] : NOWHERE;
  } catch {
    // proj4 throws for some of the points that have no image.
    return NOWHERE;
  }
}

function build(definition: string | Definition, scale: number) {
  const system = portably(() => new proj4.Proj(definition as string));
  const { forward, inverse } = portably(() => proj4(proj4.WGS84, system));
  const projection: Projection = {
    toLonLat: (x, y) => convert(inverse, x * scale, y * scale),
    fromLonLat(lon, lat) {
      const [x, y] = convert(forward, lon, lat);
      return [x / scale, y / scale];
    },
  };
  return { system, projection };
}

/** For a PROJ string of our own. */
export const projectionOf = (definition: string): Projection => build(definition, 1).projection;

export const notUnderstood = (name: string): Crs => ({ problem: `its projection, ${show(name)}, is not understood` });

/** A projected system whose x and y are in `unit`, whatever the unit of its definition. `name` is for messages. */
export function projectedCrs(definition: string, name: string, unit?: number): Crs {
  try {
    const parsed = mended(parseDefinition(definition));
    if (!parsed) return { ...notUnderstood(name), unit };
    const own = Number(parsed.to_meter ?? 1);
    const metres = unit ?? own;
    if (!(metres > 0 && Number.isFinite(metres))) return notUnderstood(name);
    const { system, projection } = build(parsed, ((parsed.reversed ? -1 : 1) * metres) / own);
    const { a, sphere, datum } = system as unknown as { a: number; sphere?: boolean; datum: { datum_type: number } };
    const unshifted = !sphere && Math.abs(a - MODERN_SEMI_MAJOR_AXIS) > 2 && !HELMERT_DATUMS.includes(datum.datum_type);
    return { unit: metres, projection, unshifted };
  } catch {
    return { ...notUnderstood(name), unit };
  }
}

export const WEB_MERCATOR = "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null";
