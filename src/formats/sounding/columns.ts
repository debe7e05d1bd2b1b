// Soundings whose columns have names: CSV, and the listings of Wyoming and the SPC.

import { InputError } from "../../errors.ts";
import { brief, show } from "../../messages.ts";
import { cos, sin } from "../../runtime/math.ts";
import type { Row } from "../table/cells.ts";
import type { Lexicon } from "../table/header.ts";
import { compact, LENGTH, readHeading, type Unit, units } from "../table/headings.ts";
import { isSentinel } from "../table/numbers.ts";
import type { Table } from "../table.ts";
import type { SoundingOptions } from "./index.ts";
import type { Listing } from "./levels.ts";

const PRESSURE = units({ "hPa,mb,mbar,millibar,millibars,hectopascal,hectopascals": 100, "Pa,pascal": 1, kPa: 1000 });
const TEMPERATURE = units({
  "°C,oC,degC,degreeC,degreesC,celsius,degree celsius,degrees celsius": [1, 273.15],
  "K,degK,kelvin": 1,
  "°F,oF,degF,degreeF,degreesF,fahrenheit": [5 / 9, 273.15 - 160 / 9],
});
const SPEED = units({
  "m/s,m s-1,mps,m/sec,m per s,metres per second,meters per second": 1,
  "kt,kts,kn,knt,knot,knots": 1852 / 3600,
  "km/h,km h-1,kph,km/hr": 1 / 3.6,
  mph: 0.44704,
});
const ANGLE = units({ "degrees,deg,degree,deg true,deg N": 1, "rad,radians": 180 / Math.PI });

const VOCABULARY = {
  pressure: { names: "pressure airpressure press pres prs p", units: PRESSURE },
  height: { names: "geopotentialheight height altitude elevation hght hgt gph alt z", units: LENGTH },
  temperature: { names: "temperature airtemperature airtemp temp tair tmp t", units: TEMPERATURE },
  theta: { names: "potentialtemperature airpotentialtemperature pottemp theta thta th", units: TEMPERATURE },
  speed: { names: "windspeed windspd speed wspeed wspd sknt:kt sped:ms spd ws ff", units: SPEED },
  direction: { names: "winddirection windfromdirection winddir direction wdir drct dir wd dd", units: ANGLE },
  u: { names: "eastwardwind zonalwind uwind windu uwnd ucmp u", units: SPEED },
  v: { names: "northwardwind meridionalwind vwind windv vwnd vcmp v", units: SPEED },
};
type Quantity = keyof typeof VOCABULARY;

/** What the air can do, in SI. */
const PLAUSIBLE: Record<Quantity, [number, number]> = {
  pressure: [1e-4, 115_000],
  height: [-1500, 200_000],
  temperature: [120, 340],
  theta: [180, 50_000],
  speed: [0, 200],
  direction: [0, 360.001],
  u: [-200, 200],
  v: [-200, 200],
};

export const LEXICON: Lexicon = {
  isHeading: (text) => readHeading(text, VOCABULARY) !== undefined,
  isUnit: (word) => [PRESSURE, LENGTH, TEMPERATURE, SPEED, ANGLE].some((known) => known.has(compact(word))),
};

const EXAMPLE = "such as columns: [pressure hPa, height m, temperature C, skip, direction, speed kt]";
const MOISTURE = /^(?:dew|dwpt|td|rh|relh|relativehumidity|humidity|specifichumidity|mix|qv|q$|qg)/;

/** The levels of a table, or of some of its rows under other headings, in SI. */
export function readColumns(
  table: Table,
  { wind, note }: SoundingOptions,
  headings = table.headings,
  rows: readonly Row[] = table.rows,
): Listing {
  if (!headings) throw new InputError(`${table.name} has no header that is understood; name its columns, ${EXAMPLE}`);
  const known = headings
    .flatMap((text, index) => {
      const heading = readHeading(text, VOCABULARY);
      return heading ? [{ ...heading, text, index }] : [];
    })
    .sort((a, b) => Number(a.unknownUnit) - Number(b.unknownUnit) || b.name.length - a.name.length);
  const find = (quantity: Quantity) => known.find((column) => column.quantity === quantity);
  const lacking = (what: string) =>
    new InputError(`${table.name} has no ${what} among ${headings.map(show).join(", ")}; name its columns, ${EXAMPLE}`);
  if (!find("height") && !find("pressure")) throw lacking("height or pressure");
  if (!find("temperature") && !find("theta")) throw lacking("temperature or theta");
  const polar = find("speed") && find("direction");
  if (wind && !polar && find("v") && !find("u")) throw lacking("u to go with v");
  const wanted: Quantity[] = ["pressure", "height", find("temperature") ? "temperature" : "theta"];
  if (wind) wanted.push(...(polar ? (["speed", "direction"] as const) : (["u", "v"] as const)));

  const indices = wanted.map((quantity) => find(quantity)?.index ?? -1);
  const written = rows.map((row) => table.values(row, indices));
  const assumed: string[] = [];
  const columns = new Map(
    wanted.map((quantity, k) => {
      const values = written.map((row) => (isSentinel(row[k]) ? Number.NaN : row[k]));
      const column = find(quantity);
      if (!column || values.every(Number.isNaN)) return [quantity, values];
      const { text, unknownUnit } = column;
      if (known.some((other) => other !== column && compact(other.text) === compact(text))) {
        throw new InputError(`${table.name} has two columns called ${show(text)}; name them anew, ${EXAMPLE}`);
      }
      const unit = column.unit ?? (unknownUnit ? undefined : usualUnit(quantity, values));
      if (!unit) {
        const labels = new Set([...VOCABULARY[quantity].units.values()].map(({ label }) => label));
        throw new InputError(
          `${table.name}: column ${show(text)} needs one of the units ${[...labels].join(", ")}; ` +
            `give it in the header or in the case, ${EXAMPLE}`,
        );
      }
      if (!column.unit && quantity !== "direction") assumed.push(`${quantity} in ${unit.label}`);
      return [quantity, values.map((value, i) => toSI(value, quantity, unit, table, rows[i]))];
    }),
  );
  if (assumed.length > 0) note(`${table.name} does not state every unit; it is read with ${assumed.join(", ")}.`);
  if (wind && !polar && find("u") && !find("v")) note(`${table.name} has u but no v, which is taken as 0.`);

  const levels = rows.map(({ line }, i) => {
    const value = (quantity: Quantity) => columns.get(quantity)?.[i] ?? Number.NaN;
    // The direction is where the wind comes from, and a calm needs none.
    const [speed, from] = [value("speed"), value("speed") === 0 ? 0 : (value("direction") * Math.PI) / 180];
    const [u, v] = polar ? [-speed * sin(from), -speed * cos(from)] : [value("u"), find("v") ? value("v") : 0];
    const [pressure, temperature, theta] = [value("pressure"), value("temperature"), value("theta")];
    return { line, z: value("height"), pressure, temperature, theta, u, v };
  });
  const moist = headings.some((text) => MOISTURE.test(compact(text)));
  return { levels, moist, aboveGround: find("height")?.aboveGround ?? false };
}

/** The unit of a column that states none, where its values or custom leave no doubt. Knots look just like m/s. */
function usualUnit(quantity: Quantity, values: readonly number[]): Unit | undefined {
  const mostlyAbove = (limit: number) =>
    values.filter((v) => v > limit).length > values.filter((v) => v <= limit).length;
  if (quantity === "speed") return undefined;
  if (quantity === "pressure") return PRESSURE.get(mostlyAbove(1150) ? "pa" : "hpa");
  if (quantity === "temperature" || quantity === "theta") return TEMPERATURE.get(mostlyAbove(120) ? "k" : "c");
  return VOCABULARY[quantity].units.values().next().value;
}

function toSI(value: number, quantity: Quantity, unit: Unit, table: Table, row: Row): number {
  const convert = ({ scale, offset }: Unit) => value * scale + offset;
  const [least, most] = PLAUSIBLE[quantity];
  const implausible = (as: Unit) => convert(as) < least || convert(as) > most;
  if (!implausible(unit)) return convert(unit);
  const likely = [...VOCABULARY[quantity].units.values()].find((other) => !implausible(other));
  const range = [least, most].map((limit) => brief((limit - unit.offset) / unit.scale)).join(" to ");
  const advice = likely ? `if the column is in ${likely.label}, say so in its name` : "write a gap as -9999";
  throw table.error(row.line, `${quantity} ${value} is outside the plausible ${range} ${unit.label}; ${advice}`);
}
