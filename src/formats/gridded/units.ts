// Units as gridded files write them: products of powers in the manner of UDUNITS, and the usual liberties.
import { compact } from "../table/headings.ts";

/** By which geopotential is defined. */
export const STANDARD_GRAVITY = 9.80665;

/** Wanted value = `scale` × written value + `offset`. */
export interface Conversion {
  readonly scale: number;
  readonly offset: number;
}

/** The powers are those of m, s, kg and K. */
interface Unit extends Conversion {
  readonly powers: readonly number[];
}

const table = (powers: readonly number[], sizes: Record<string, number | [scale: number, offset: number]>) =>
  Object.entries(sizes).flatMap(([spellings, size]) => {
    const [scale, offset] = typeof size === "number" ? [size, 0] : size;
    return spellings.split(" ").map((spelling): [string, Unit] => [spelling, { scale, offset, powers }]);
  });
const degrees = (...names: string[]) =>
  names.flatMap((name) => ["", "deg", "degree", "degrees"].map((prefix) => prefix + name)).join(" ");

const SYMBOLS = new Map([
  ...table([1, 0, 0, 0], {
    "m metre metres meter meters gpm geopotentialmeters geopotentialmetres": 1,
    "km kilometre kilometres kilometer kilometers": 1000,
    "dam gpdm gpdam decametre decametres decameter decameters": 10,
    "dm decimetre decimetres decimeter decimeters": 0.1,
    "cm centimetre centimetres centimeter centimeters": 0.01,
    "mm millimetre millimetres millimeter millimeters": 0.001,
    "ft foot feet internationalfoot internationalfeet": 0.3048,
    "usft ftus footus usfoot usfeet ussurveyfoot ussurveyfeet surveyfoot surveyfeet": 1200 / 3937,
    kft: 304.8,
    "mi mile miles": 1609.344,
  }),
  ...table([0, 1, 0, 0], {
    "s sec secs second seconds": 1,
    "min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d day days": 86_400,
  }),
  ...table([0, 0, 1, 0], { "kg kilogram kilograms": 1, "g gram grams": 0.001 }),
  ...table([0, 0, 0, 1], {
    [degrees("k", "kelvin", "kelvins")]: 1,
    [degrees("c", "celsius", "centigrade")]: [1, 273.15],
    [degrees("f", "fahrenheit")]: [5 / 9, (459.67 * 5) / 9],
  }),
  ...table([1, -1, 0, 0], {
    "ms ms1 mps msec meterssecond metersecond": 1,
    "kt kts kn knot knots": 1852 / 3600,
    "kph kmph": 1 / 3.6,
    mph: 0.44704,
  }),
  ...table([-1, -2, 1, 0], {
    "pa pascal pascals": 1,
    "hpa hectopascal hectopascals mb mbar millibar millibars": 100,
    kpa: 1000,
    bar: 1e5,
    atm: 101_325,
  }),
  ...table([2, -2, 0, 0], { "m2s2 jkg jkg1": 1 }),
  ...table([1, -2, 1, 0], { n: 1 }),
  ...table([2, -2, 1, 0], { j: 1 }),
  ...table([2, -3, 1, 0], { w: 1 }),
  ...table([0, -1, 0, 0], { hz: 1 }),
  ...table([0, 0, 0, 0], { "dimensionless nondimensional unitless fraction rad radian radians": 1, "% percent": 0.01 }),
]);
/** A height may say what it counts from. */
const DATUM = /[\s_(]*(?:a\.?m\.?s\.?l|m\.?s\.?l|a\.?s\.?l|above).*/;
const FACTOR = /(\/?)[\s(]*(?:([a-z%]+)([-+]?\d+)?|(\d+(?:\.\d*)?(?:e[-+]?\d+)?))([\s.*·_)]*)/y;
const LONGEST = 100;

/** Whether the text in the place of a unit says that there is none. */
export const isUnstated = (text: string) => /^(?:|-+|\?+|none|unknown|unspecified|n\/?a)$/i.test(text);

/** Two symbols may be run together, as in `ms-1` and `kgm-3`; a power then belongs to the second. */
function symbolsIn(word: string, hasPower: boolean): Unit[] | undefined {
  const whole = hasPower && /^ms(?:ec)?$/.test(word) ? undefined : SYMBOLS.get(word);
  if (whole) return [whole];
  for (let cut = 1; hasPower && cut < word.length; cut++) {
    const [first, second] = [SYMBOLS.get(word.slice(0, cut)), SYMBOLS.get(word.slice(cut))];
    if (first && second) return [first, second];
  }
  return undefined;
}

function parseUnit(written: string): Unit | undefined {
  if (written.length > LONGEST) return undefined;
  const text = written
    .normalize("NFKC")
    .toLowerCase()
    .replace(DATUM, "")
    .replace(/[\s_]per[\s_]/g, "/")
    .replace(/\*\*|[\^{}[\]]/g, "")
    .replaceAll("−", "-")
    .trim();
  const named = text.startsWith("/") ? undefined : SYMBOLS.get(compact(text));
  if (named || !text) return named;
  let [scale, powers, inDivisor] = [1, [0, 0, 0, 0], false];
  for (FACTOR.lastIndex = 0; FACTOR.lastIndex < text.length; ) {
    const [all, slash, word, exponent, number, after] = FACTOR.exec(text) ?? [];
    const units = word ? symbolsIn(word, Boolean(exponent)) : [{ scale: Number(number), powers: [0, 0, 0, 0] }];
    if (!all || !units || Math.abs(Number(exponent)) > 9) return undefined;
    const sign: number = slash || inDivisor ? -1 : 1;
    inDivisor = sign < 0 && (inDivisor || all.includes("(")) && !after?.includes(")");
    for (const [k, unit] of units.entries()) {
      const power = sign * (k === units.length - 1 ? Number(exponent ?? 1) : 1);
      for (let n = 0; n < Math.abs(power); n++) scale = power > 0 ? scale * unit.scale : scale / unit.scale;
      powers = powers.map((sum, base) => sum + power * unit.powers[base]);
    }
  }
  return scale > 0 && scale < Infinity ? { scale, offset: 0, powers } : undefined;
}

/** From the unit `written` to the one `wanted`, or else to SI; nothing if it is unknown, or of another dimension. */
export function conversion(written: string, wanted?: string): Conversion | undefined {
  const from = parseUnit(written);
  if (wanted === undefined) return from;
  const to = parseUnit(wanted);
  if (!from || !to || from.powers.some((power, base) => power !== to.powers[base])) return undefined;
  return { scale: from.scale / to.scale, offset: (from.offset - to.offset) / to.scale };
}

/** Metres in a unit of height, which may be one of geopotential. */
export function heightScale(written: string): number | undefined {
  const geopotential = conversion(written, "m2 s-2");
  return geopotential ? geopotential.scale / STANDARD_GRAVITY : conversion(written, "m")?.scale;
}
