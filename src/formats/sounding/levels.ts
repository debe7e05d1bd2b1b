// From levels as a file lists them, in either order and with gaps and repeats, to profiles of theta and wind.
import { GAS_CONSTANT, GRAVITY } from "../../constants.ts";
import { InputError } from "../../errors.ts";
import { brief } from "../../messages.ts";
import { exp, log, pow } from "../../runtime/math.ts";
import { exnerOf } from "../../thermodynamics.ts";
import { piecewiseLinear } from "../intervals.ts";
import type { Table } from "../table.ts";

const QUANTITIES = ["z", "pressure", "temperature", "theta", "u", "v"] as const;

/** In SI, with NaN for what is missing. */
export type Level = Record<(typeof QUANTITIES)[number] | "line", number>;

export interface Listing {
  readonly levels: Level[];
  /** Whether heights count from the sounding's own ground rather than from sea level. */
  readonly aboveGround: boolean;
  readonly moist: boolean;
}

export interface Sounding extends Omit<Listing, "levels"> {
  /** Strictly ascending, as are the heights of the wind. */
  readonly z: readonly number[];
  readonly theta: readonly number[];
  /** The lowest pressure reading, Pa, and its height. */
  readonly base: { readonly z: number; readonly pressure: number };
  readonly wind: Readonly<Record<"z" | "u" | "v", readonly number[]>>;
}

type Note = (text: string) => void;

/** A balloon bobs and heights are rounded, so a level this far below the one before is merely dropped, m. */
const LARGEST_DIP = 50;
const METRES_PER_KELVIN = GAS_CONSTANT / GRAVITY;

const has = (level: Level, ...quantities: (keyof Level)[]) => quantities.every((name) => !Number.isNaN(level[name]));

export function completeLevels(listing: Listing, table: Table, note: Note): Sounding {
  const { name } = table;
  let levels = listing.levels.filter((level) => has(level, "z") || has(level, "pressure"));
  const aboveGround = listing.aboveGround || !levels.some((level) => has(level, "z"));
  for (const level of levels) if (!has(level, "temperature")) level.temperature = level.theta * exnerOf(level.pressure);
  fillHeights(levels, table, note);
  levels = ascending(levels, table, note);

  const thermal = levels.filter((level) => has(level, "temperature") || has(level, "theta"));
  if (thermal.length < 2)
    throw new InputError(`${name} needs a temperature on two levels or more, and has ${thermal.length}`);
  const depth = thermal[thermal.length - 1].z - thermal[0].z;
  if (depth < 100) {
    throw new InputError(
      `${name} is only ${brief(depth)} m deep; if its heights are in km, say so in the column's name`,
    );
  }
  let base = thermal.find((level) => has(level, "pressure")) ?? levels.find((level) => has(level, "pressure"));
  if (!base) {
    base = thermal[0];
    base.pressure = standardPressure(base.z);
    note(`${name} has no pressure; the standard ${Math.round(base.pressure / 100)} hPa is taken at its lowest level.`);
  } else if (base.pressure < 2e4 && base.z < 5000) {
    throw table.error(
      base.line,
      `${brief(base.pressure / 100)} hPa is too low a pressure for the lowest level; check its unit`,
    );
  }
  fillPressures(thermal.filter((level) => has(level, "temperature")));
  const windy = levels.filter((level) => has(level, "u", "v"));
  return {
    z: thermal.map(({ z }) => z),
    theta: thermal.map((level) => (has(level, "theta") ? level.theta : level.temperature / exnerOf(level.pressure))),
    base: { z: base.z, pressure: base.pressure },
    wind: { z: windy.map(({ z }) => z), u: windy.map(({ u }) => u), v: windy.map(({ v }) => v) },
    aboveGround,
    moist: listing.moist,
  };
}

/** The ICAO standard atmosphere's troposphere. */
const standardPressure = (z: number) => 101_325 * pow(1 - (0.0065 * Math.min(z, 11_000)) / 288.15, 5.25588);

/** Finds missing heights by the hypsometric equation, tied to those that are given, and checks those against it. */
function fillHeights(levels: Level[], table: Table, note: Note): void {
  const byPressure = levels.filter((level) => has(level, "pressure")).sort((a, b) => b.pressure - a.pressure);
  const distinct = (level: Level, i: number, all: Level[]) => i === 0 || level.pressure < all[i - 1].pressure;
  const measured = byPressure.filter((level) => has(level, "temperature")).filter(distinct);
  if (measured.length < 2) return;
  const rise = (level: Level) => log(measured[0].pressure / level.pressure);
  const temperature = piecewiseLinear(
    measured.map(rise),
    measured.map((level) => level.temperature),
  );
  const estimates = new Map<Level, number>();
  let [height, below] = [0, 0];
  for (const level of byPressure) {
    const here = rise(level);
    height += (METRES_PER_KELVIN * (here - below) * (temperature(here) + temperature(below))) / 2;
    estimates.set(level, height);
    below = here;
  }
  const estimate = (level: Level) => estimates.get(level) ?? Number.NaN;

  const given = byPressure.filter((level) => has(level, "z"));
  const checked = given.filter((level) => has(level, "temperature"));
  for (const level of checked) {
    const [stated, implied] = [level.z - checked[0].z, estimate(level) - estimate(checked[0])];
    if (Math.abs(stated - implied) <= 200 + 0.15 * implied) continue;
    throw table.error(
      level.line,
      `this level is ${brief(stated)} m above that on line ${checked[0].line}, but pressure and temperature put it ` +
        `${Math.round(implied)} m above; check the values, and the units in the names of the columns`,
    );
  }
  const missing = byPressure.filter((level) => !has(level, "z"));
  const ties = given.filter(distinct);
  const offset =
    ties.length > 0
      ? piecewiseLinear(
          ties.map(rise),
          ties.map((tie) => tie.z - estimate(tie)),
        )
      : () => 0;
  for (const level of missing) level.z = estimate(level) + offset(rise(level));
  if (missing.length > 0) {
    note(
      `${table.name} gives no height on ${missing.length} of ${levels.length} levels; the hypsometric equation supplies them.`,
    );
  }
}

/** Finds missing pressures by the same equation, from the nearest level below that has one, or else above. */
function fillPressures(levels: Level[]): void {
  for (const pass of [levels, levels.toReversed()]) {
    for (let i = 1; i < pass.length; i++) {
      const [from, to] = [pass[i - 1], pass[i]];
      const scaleHeight = (METRES_PER_KELVIN * (from.temperature + to.temperature)) / 2;
      if (!has(to, "pressure")) to.pressure = from.pressure * exp((from.z - to.z) / scaleHeight);
    }
  }
}

/** The levels from the ground up, one for each height. A repeat fills the gaps of the first. */
function ascending(listed: Level[], table: Table, note: Note): Level[] {
  const placed = listed.filter((level) => has(level, "z"));
  const trend = placed.reduce((sum, level, i) => sum + (i > 0 ? Math.sign(level.z - placed[i - 1].z) : 0), 0);
  if (trend < 0) placed.reverse();
  const byHeight = new Map<number, Level>();
  const dropped: number[] = [];
  let highest: Level | undefined;
  for (const level of placed) {
    const first = byHeight.get(level.z);
    if (first) {
      if (QUANTITIES.some((name) => Math.abs(first[name] - level[name]) > 0)) dropped.push(level.line);
      for (const name of QUANTITIES) if (!has(first, name)) first[name] = level[name];
    } else if (!highest || level.z > highest.z) {
      byHeight.set(level.z, level);
      highest = level;
    } else if (highest.z - level.z <= LARGEST_DIP) dropped.push(level.line);
    else if (has(level, "temperature") || has(level, "theta") || has(level, "u", "v")) {
      const order = `${brief(level.z)} m is out of order with ${brief(highest.z)} m on line ${highest.line}`;
      throw table.error(level.line, `${order}; the file must hold one ascent, sorted upward or downward`);
    }
  }
  if (dropped.length > 0) {
    const where = `${dropped.length} in all, from line ${dropped[0]}`;
    note(`Rows of ${table.name} that go back over a height with other values are left out (${where}).`);
  }
  return [...byHeight.values()];
}
