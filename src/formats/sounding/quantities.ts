// The quantities of a sounding: what files call them, their units, and the values that the air can have.
import type { Lexicon } from "../table/header.ts";
import { compact, type Heading, headingReader, LENGTH, type Units, units } from "../table/headings.ts";

/** What turns geopotential into geopotential metres, by definition, m/s². */
const STANDARD_GRAVITY = 9.80665;

export const PRESSURE = units({
  "hPa,mb,mbar,millibar,millibars,hectopascal,hectopascals": 100,
  "Pa,pascal,pascals": 1,
  kPa: 1000,
});
export const GEOPOTENTIAL = units({ "m²/s²,m2 s-2,J/kg,J kg-1": 1 / STANDARD_GRAVITY });
const HEIGHT = new Map([...LENGTH, ...units({ "m,geopotential metre,geopotential meter": 1 })]);
export const TEMPERATURE = units({
  "°C,oC,degC,degreeC,degreesC,celsius,degree celsius,degrees celsius": [1, 273.15],
  "K,degK,degreeK,degreesK,kelvin": 1,
  "°F,oF,degF,degreeF,degreesF,fahrenheit": [5 / 9, 273.15 - 160 / 9],
});
const DIFFERENCE = new Map([...TEMPERATURE].map(([spelling, unit]) => [spelling, { ...unit, offset: 0 }]));
const SPEED = units({
  "m/s,m s-1,mps,m/sec,m per s,metres per second,meters per second,meter per second,meter/second,meters/second,meter second-1": 1,
  "kt,kts,kn,knt,knot,knots": 1852 / 3600,
  "km/h,km h-1,kph,km/hr": 1 / 3.6,
  mph: 0.44704,
});
const ANGLE = units({ "degrees,deg,degree,deg true,degree true,degrees true,deg N": 1, "rad,radians": 180 / Math.PI });
export const RATIO = units({ "g/kg,g kg-1": 1e-3, "kg/kg,kg kg-1,g/g,1": 1 });
export const FRACTION = units({ "percent,pct,pc": 0.01, "fraction,1": 1 });

interface Definition {
  /** Separated by spaces. `sknt:kt` implies a unit. */
  readonly names: string;
  /** Names that count for less: those of particular programs, and of second-best measurements. */
  readonly aliases?: string;
  /** Names that mean this quantity only beside one of its units. */
  readonly borrowed?: string;
  readonly units: Units;
  /** In SI. */
  readonly plausible: readonly [number, number];
}

const DEFINITIONS = {
  pressure: {
    names: "pressure airpressure press pres prs p",
    aliases: "pressurelevel isobaricinhpa:hpa isobaricinpa:pa plev plevel barometricpressure baro level lev",
    borrowed: "vertcoord isobaric altitude height alt z",
    units: PRESSURE,
    plausible: [1e-4, 115_000],
  },
  height: {
    names: "geopotentialheight height altitude elevation hght hgt gph alt z",
    aliases:
      "geopotentialaltitude geopotheight geopoalt geopot geometricheight geoheight gh zg gpsheight gpsaltitude gpsalt",
    borrowed: "vertcoord level lev geopotential",
    units: HEIGHT,
    plausible: [-1500, 200_000],
  },
  geopotential: { names: "geopotential", borrowed: "z geopot", units: GEOPOTENTIAL, plausible: [-1500, 200_000] },
  temperature: {
    names: "temperature airtemperature airtemp temp tair tmp t",
    aliases: "drybulbtemperature tdry ta air",
    units: TEMPERATURE,
    plausible: [120, 340],
  },
  theta: {
    names: "potentialtemperature airpotentialtemperature pottemp theta thta th",
    units: TEMPERATURE,
    plausible: [180, 50_000],
  },
  speed: {
    names: "windspeed windspd speed wspeed wspd sknt:kt sped:ms spd ws ff",
    aliases: "windf:ms windvelocity smps:ms",
    units: SPEED,
    plausible: [0, 200],
  },
  direction: {
    names: "winddirection windfromdirection winddir direction wdir drct dir wd dd",
    aliases: "windd deg",
    units: ANGLE,
    plausible: [0, 360.001],
  },
  u: {
    names: "eastwardwind zonalwind uwind windu uwnd ucmp u",
    aliases: "ucomponentofwind ucomponent ucomp ugrd ua ve",
    units: SPEED,
    plausible: [-200, 200],
  },
  v: {
    names: "northwardwind meridionalwind vwind windv vwnd vcmp v",
    aliases: "vcomponentofwind vcomponent vcomp vgrd va vn",
    units: SPEED,
    plausible: [-200, 200],
  },
  mixingRatio: {
    names: "humiditymixingratio watervapormixingratio watervapourmixingratio mixingratio mixr qvapor wvmr qv mr",
    borrowed: "r w rv",
    units: RATIO,
    plausible: [0, 0.06],
  },
  specificHumidity: { names: "specifichumidity spfh shum hus q", units: RATIO, plausible: [0, 0.06] },
  dewpoint: {
    names: "dewpointtemperature dewpointtemp dewpoint dewpt dewp dwpt dwp tdew dpt td dp",
    units: TEMPERATURE,
    plausible: [120, 320],
  },
  depression: { names: "dewpointdepression dpdp dpd", units: DIFFERENCE, plausible: [0, 150] },
  relativeHumidity: {
    names: "relativehumidity relhum humidity relh rhum hum hur rh",
    aliases: "r u",
    units: FRACTION,
    plausible: [0, 1.1],
  },
} satisfies Record<string, Definition>;

export type Quantity = keyof typeof DEFINITIONS;
export const QUANTITIES: Readonly<Record<Quantity, Definition>> = DEFINITIONS;

/** One thing that a heading may mean. */
export interface Meaning extends Heading<Quantity> {
  readonly isAlias: boolean;
}

/** All that a heading may mean: `U` is a wind or a humidity, and `z` a height or a geopotential. */
export function meaningsOf(heading: string): Meaning[] {
  // THREDDS writes Temperature_isobaric[unit="K"].
  const text = heading
    .slice(0, 200)
    .replace(/(?<=[[(])units?=|(?<=[a-z])_isobaric\d*|(?<=^isobaric)\d+/gi, "")
    .replaceAll("%", "percent");
  const readAs = headingReader(text);
  return (Object.keys(QUANTITIES) as Quantity[]).flatMap((quantity) => {
    const { names, aliases, borrowed, units } = QUANTITIES[quantity];
    const read = (list?: string) => (list ? readAs(quantity, list, units) : undefined);
    const [named, lent] = [read(names), read(borrowed)];
    const found = named ?? read(aliases) ?? (lent?.unit && lent);
    return found ? [{ ...found, quantity, isAlias: !named }] : [];
  });
}

const UNIT_WORDS = [PRESSURE, LENGTH, TEMPERATURE, SPEED, ANGLE];
const FIRST_WORDS = /^(?:elapsed|wind|dew|air|relative|specific|mixing|potential|geopotential|ascent)$/i;

export const LEXICON: Lexicon = {
  isHeading: (text) => meaningsOf(text).length > 0,
  isUnit: (word) => UNIT_WORDS.some((known) => known.has(compact(word))) || /^[[(]?(?:%|k?g\/kg)[\])]?$/i.test(word),
  isFirstWord: (word) => FIRST_WORDS.test(word),
};
