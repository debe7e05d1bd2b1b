// From the columns of a sheet to levels in SI: which columns are used, and what they give.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { cos, sin } from "../../runtime/math.ts";
import { compact } from "../table/headings.ts";
import { type Column, rankColumns } from "./candidates.ts";
import { rowsOfOneSounding } from "./groups.ts";
import type { Level, Listing } from "./level.ts";
import type { SoundingOptions } from "./options.ts";
import { QUANTITIES, type Quantity } from "./quantities.ts";
import type { Sheet } from "./sheet.ts";

export const NAME_COLUMNS = "such as columns: [pressure hPa, height m, temperature C, skip, direction, speed kt]";

type Best = (quantity: Quantity) => Column | undefined;

/** The levels of a sheet. If it is a table of several soundings, those of one. */
export function readColumns(sheet: Sheet, options: SoundingOptions): Listing {
  const { name } = sheet;
  const ranked = rankColumns(sheet);
  const best: Best = (quantity) => ranked(quantity)[0];
  const [pressure, height] = [best("pressure"), best("height")];
  if (!height && !pressure) throw lacking(sheet, "height or pressure");
  const [temperature, theta] = [best("temperature"), best("theta")];
  const thermal = theta?.isSound && (!temperature?.isSound || temperature.isAlias) ? theta : (temperature ?? theta);
  if (!thermal) throw lacking(sheet, "temperature or theta");
  const wind = options.wind ? chooseWind(sheet, best) : [];

  const used = [pressure, height, thermal, ...wind].flatMap((column) => (column && !column.isEmpty ? [column] : []));
  for (const column of used) checkUsable(sheet, column, ranked(column === height ? "height" : column.quantity));
  const assumed = used
    .filter(({ unit, quantity }) => !unit && quantity !== "direction")
    .map(({ quantity, readAs }) => `${quantity} in ${readAs?.label}`);
  if (assumed.length > 0) options.note(`${name} does not state every unit; it is read with ${assumed.join(", ")}.`);
  if (wind.length === 1) options.note(`${name} has u but no v, which is taken as 0.`);

  const [windAt, humidityAt] = [windOf(wind), humidityOf(ranked)];
  const rows = rowsOfOneSounding(sheet, pressure?.isSound ? pressure : (height ?? pressure), options);
  const levels = rows.map((row): Level => {
    const value = (column?: Column) => column?.values[row] ?? Number.NaN;
    const level = {
      line: sheet.lines[row],
      z: value(height),
      pressure: value(pressure),
      temperature: thermal === temperature ? value(thermal) : Number.NaN,
      theta: thermal === theta ? value(thermal) : Number.NaN,
      fault: used.find(({ faults }) => faults.has(row))?.faults.get(row),
    };
    return { ...level, ...windAt(row), ...humidityAt(row, level.temperature) };
  });
  return { origin: sheet, levels, aboveGround: height?.aboveGround ?? false, unsorted: sheet.unsorted };
}

function lacking({ name, headings, text }: Sheet, what: string): InputError {
  const advice = text ? `; name its columns, ${NAME_COLUMNS}` : "";
  return new InputError(`${name} has no ${what} among ${headings.map(show).join(", ") || "its variables"}${advice}`);
}

function checkUsable({ name, text }: Sheet, column: Column, rivals: readonly Column[]): void {
  const { heading, quantity } = column;
  const isTwin = (other: Column) =>
    other.index !== column.index && other.isSound === column.isSound && compact(other.heading) === compact(heading);
  if (rivals.some(isTwin)) {
    const advice = text ? `name them anew, ${NAME_COLUMNS}` : "keep only one";
    throw new InputError(`${name} has two columns called ${show(heading)}; ${advice}`);
  }
  if (column.readAs) return;
  const labels = new Set([...QUANTITIES[quantity].units.values()].map(({ label }) => label));
  const advice = text ? `; give it in the header or in the case, ${NAME_COLUMNS}` : "";
  throw new InputError(`${name}: column ${show(heading)} needs one of the units ${[...labels].join(", ")}${advice}`);
}

/** Speed and direction, or u and v, or u alone, or nothing. */
function chooseWind(sheet: Sheet, best: Best): Column[] {
  const [speed, direction, u, v] = (["speed", "direction", "u", "v"] as const).map(best);
  // `U (%)` is a humidity, and says so.
  const isWind = u && (v || !u.unknownUnit || best("relativeHumidity")?.index !== u.index);
  const components = isWind ? [u, ...(v ? [v] : [])] : [];
  if (speed && direction) {
    const polar = [speed, direction];
    const areSound = (columns: Column[]) => columns.length === 2 && columns.every(({ isSound }) => isSound);
    if (!areSound(components)) return polar;
    const areStated = components.every(({ unit }) => unit);
    const areBetterNamed = polar.some(({ isAlias }) => isAlias) && !components.some(({ isAlias }) => isAlias);
    const areBetter = areSound(polar) ? areStated && areBetterNamed : areStated || areBetterNamed || speed.isEmpty;
    return areBetter ? components : polar;
  }
  if (v && !isWind && !v.isAlias) throw lacking(sheet, "u to go with v");
  if (isWind && !v && couldBeHumidity(u, best)) {
    throw new InputError(
      `${sheet.name}: column ${show(u.heading)} could be the wind or the relative humidity; ` +
        `call it "u m/s" or "rh", in the header or in the case, ${NAME_COLUMNS}`,
    );
  }
  return components;
}

/** Sondes measure P, T and U, the humidity. As a wind, it would be a storm at the ground. */
function couldBeHumidity({ name, unit, values }: Column, best: Best): boolean {
  const pressure = best("pressure")?.values;
  if (name !== "u" || unit || !pressure || !best("temperature")) return false;
  const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row] + pressure[row]));
  const atGround = values[rows.reduce((lowest, row) => (pressure[row] > pressure[lowest] ? row : lowest), rows[0])];
  const isPercentage = rows.every((row) => values[row] >= 0 && values[row] <= 110);
  return isPercentage && atGround > 25 && rows.some((row) => values[row] < atGround);
}

function windOf([first, second]: readonly Column[]): (row: number) => Pick<Level, "u" | "v"> {
  if (first?.quantity !== "speed") {
    return (row) => ({ u: first?.values[row] ?? Number.NaN, v: second?.values[row] ?? 0 });
  }
  return (row) => {
    // The direction is where the wind comes from, and a calm needs none.
    const speed = first.values[row];
    const from = speed === 0 ? 0 : (second.values[row] * Math.PI) / 180;
    return { u: -speed * sin(from), v: -speed * cos(from) };
  };
}

/** Whatever is wrong with a humidity makes it a gap, as a dry run has no need of it. */
function humidityOf(ranked: (quantity: Quantity) => readonly Column[]) {
  const hasOtherWind = ranked("speed").length > 0 && ranked("v").every(({ name }) => name !== "v");
  const isHumidity = ({ name, unit, isSound }: Column) => isSound && (name !== "u" || unit || hasOtherWind);
  const forms = ["mixingRatio", "specificHumidity", "dewpoint", "depression", "relativeHumidity"] as const;
  const columns = forms.map((form) => ranked(form).find(isHumidity));
  return (row: number, temperature: number) => {
    const [ratio, specific, dewpoint, depression, relativeHumidity] = columns.map((c) => c?.values[row] ?? Number.NaN);
    return {
      qv: Number.isNaN(ratio) ? specific / (1 - specific) : ratio,
      dewpoint: Number.isNaN(dewpoint) ? temperature - depression : dewpoint,
      relativeHumidity,
    };
  };
}
