// A sounding in NetCDF or GRIB: a sonde's flight, as ARM and GRUAN store it, or one column of an analysis.
import { InputError } from "../../errors.ts";
import { brief, show } from "../../messages.ts";
import { datesOf } from "../dataset/dates.ts";
import type { Dataset, Range, Variable } from "../dataset/index.ts";
import { atStation, atTime, nearestIndex } from "./choice.ts";
import type { SoundingOptions } from "./options.ts";
import { meaningsOf, type Quantity } from "./quantities.ts";
import { type Sheet, sheetOfColumns } from "./sheet.ts";

/** A sonde that reports ten times a second gives a tenth of this. */
const MOST_LEVELS = 1 << 20;

const CUT_OUT = "cut one column out first, as with cdo remapnn,lon=10_lat=47, with its wind to east and north";

interface Known {
  readonly variable: Variable;
  readonly heading: string;
  readonly quantities: readonly Quantity[];
  /** Whether its own name tells what it is, rather than its standard name alone. */
  readonly isNamed: boolean;
}

const lengthOf = (variable: Variable, dimension: string) => variable.shape[variable.dimensions.indexOf(dimension)];
const spread = (variable: Variable) => variable.dimensions.filter((_, d) => variable.shape[d] > 1);

function recognise(variable: Variable): Known[] {
  const units = variable.text("units");
  const [own, standard] = [variable.name, variable.text("standard_name")].map((name) => {
    const heading = units ? `${name} (${units})` : name;
    const meanings = meaningsOf(heading);
    const fitting = meanings.filter((meaning) => !meaning.unknownUnit);
    // A `t` in seconds is no temperature, but a wind in an unknown unit must be refused rather than passed over.
    const kept = fitting.length > 0 ? fitting : meanings.filter(({ name }) => name.length > 1 || /^[uv]$/.test(name));
    return { heading, quantities: kept.map(({ quantity }) => quantity) };
  });
  const isNamed = standard.quantities.every((quantity) => own.quantities.includes(quantity));
  const known = isNamed ? own : standard;
  return known.quantities.length > 0 ? [{ variable, ...known, isNamed }] : [];
}

const holds = ({ quantities }: Known, ...wanted: Quantity[]) =>
  wanted.some((quantity) => quantities.includes(quantity));

/** The temperature, and the dimension along which it is a profile. */
function findProfile(known: readonly Known[], name: string): { thermal: Variable; vertical: string } {
  const evidence = (dimension: string, thermal: Variable) => {
    const along = known.filter(({ variable }) => spread(variable).join() === dimension);
    const isCoordinate = along.some((k) => k.variable.name === dimension && holds(k, "pressure", "height"));
    const isLevels = along.some((k) => holds(k, "pressure")) || /lev|height|alt|pres|hybrid|^z/i.test(dimension);
    const isFlight = spread(thermal).length === 1 && along.some((k) => holds(k, "height"));
    return isCoordinate ? 3 : isLevels ? 2 : isFlight ? 1 : 0;
  };
  const [best] = known
    .filter((candidate) => holds(candidate, "temperature", "theta"))
    .slice(0, 100)
    .flatMap(({ variable: thermal }) =>
      spread(thermal).map((vertical) => ({ thermal, vertical, score: evidence(vertical, thermal) })),
    )
    .sort((a, b) => b.score - a.score || lengthOf(b.thermal, b.vertical) - lengthOf(a.thermal, a.vertical));
  if (best?.score > 0) return best;
  throw new InputError(`${name} has no temperature or theta on two or more levels of pressure or height`);
}

const isPosition = (variable: Variable, axis: "lon" | "lat") =>
  new RegExp(`^${axis}(?:g?itude)?$`, "i").test(variable.name) ||
  variable.text("standard_name").startsWith(axis === "lon" ? "longitude" : "latitude");

/** The index to take along the horizontal dimensions, if the file has longitudes and latitudes on them. */
async function choosePlace(dataset: Dataset, across: readonly string[], options: SoundingOptions) {
  const [lon, lat] = (["lon", "lat"] as const).map((axis) =>
    dataset.variables.find((v) => isPosition(v, axis) && spread(v).every((dimension) => across.includes(dimension))),
  );
  const { near, note } = options;
  if (!lon || !lat) {
    if (!near) return [];
    throw new InputError(`${dataset.name} gives no longitudes and latitudes to choose by; ${CUT_OUT}`);
  }
  const [lons, lats] = [await lon.read(), await lat.read()];
  const isGrid = spread(lon).join() !== spread(lat).join();
  const count = isGrid ? lons.length * lats.length : lons.length;
  if (count > 1 << 27) throw new InputError(`${dataset.name} has ${count} places, too many to choose from`);
  if (!near) {
    // Places in a list may be launches or stations, which are chosen as such.
    if (count === 1 || (!isGrid && spread(lon).length === 1)) return [];
    throw new InputError(`${dataset.name} holds ${count} columns; choose one with near: {lon, lat}`);
  }
  const split = (n: number) => (isGrid ? [n % lons.length, Math.floor(n / lons.length)] : [n, n]);
  const placeOf = (n: number) => ({ lon: lons[split(n)[0]], lat: lats[split(n)[1]] });
  const [i, j] = split(nearestIndex(dataset.name, count, placeOf, near, note));
  return [...unravel(lon, i), ...unravel(lat, j)];
}

function unravel({ dimensions, shape }: Variable, index: number): [string, number][] {
  const stride = (d: number) => shape.slice(d + 1).reduce((product, length) => product * length, 1);
  return dimensions.map((dimension, d) => [dimension, Math.floor(index / stride(d)) % shape[d]]);
}

/** The index to take along each dimension but the vertical. */
async function chooseColumn(dataset: Dataset, thermal: Variable, vertical: string, options: SoundingOptions) {
  const { name } = dataset;
  const across = spread(thermal).filter((dimension) => dimension !== vertical);
  const chosen = new Map(await choosePlace(dataset, across, options));

  // Of a forecast's several times, that at which it is valid.
  const clocks = dataset.variables
    .filter((v) => / since /i.test(v.text("units")) && spread(v).every((d) => across.includes(d) && !chosen.has(d)))
    .sort((a, b) => spread(b).length - spread(a).length || Number(/valid/.test(b.name)) - Number(/valid/.test(a.name)));
  const values = clocks.length > 0 ? await clocks[0].read() : Float64Array.of(0);
  const dates = clocks.length > 0 ? (datesOf(clocks[0], values) ?? Array.from(values, String)) : [undefined];
  const times = dates.map((time, index) => ({ time, index }));
  const { index } = atTime(name, times, options);
  for (const [dimension, at] of clocks.length > 0 ? unravel(clocks[0], index) : []) {
    if (!chosen.has(dimension)) chosen.set(dimension, at);
  }

  const rest = across.filter((dimension) => !chosen.has(dimension));
  if (rest.length > 1) {
    throw new InputError(`${name} holds many columns, along ${rest.map(show).join(" and ")}; ${CUT_OUT}`);
  }
  if (rest.length === 0) {
    atStation(name, [{}], options);
    return chosen;
  }
  const [dimension] = rest;
  const numbers = await dataset.variables.find((v) => v.name === dimension && v.dimensions.length === 1)?.read();
  const members = Array.from({ length: Math.min(lengthOf(thermal, dimension), MOST_LEVELS) }, (_, index) => ({
    index,
    station: numbers ? brief(numbers[index]) : String(index + 1),
  }));
  return chosen.set(dimension, atStation(`${name}, along ${show(dimension)},`, members, options)[0].index);
}

export async function readDatasetColumn(dataset: Dataset, options: SoundingOptions): Promise<Sheet> {
  const { name, variables } = dataset;
  if (
    variables.some((variable) => ["PHB", "GHT"].includes(variable.name) && variable.dimensions.includes("west_east"))
  ) {
    throw new InputError(
      `${name} is a file of WRF or WPS, which is not read as a sounding; write one column as CSV, as with wrf-python`,
    );
  }
  const known = variables.flatMap(recognise);
  const { thermal, vertical } = findProfile(known, name);
  const count = lengthOf(thermal, vertical);
  if (count > MOST_LEVELS) throw new InputError(`${name} has ${count} levels, over the limit of ${MOST_LEVELS}`);
  const chosen = await chooseColumn(dataset, thermal, vertical, options);
  const read = (variable: Variable, along: string) =>
    variable.read(
      variable.dimensions.map(
        (dimension): Range =>
          dimension === along ? { dimension } : { dimension, start: chosen.get(dimension), count: 1 },
      ),
    );
  const isobars = (dimension: string) =>
    known.find((k) => k.variable.name === dimension && holds(k, "pressure"))?.variable;

  const columns: (readonly [string, ArrayLike<number>, Known])[] = [];
  for (const entry of known) {
    const { variable } = entry;
    const [along, ...more] = spread(variable).filter((dimension) => !chosen.has(dimension));
    if (along === undefined || more.length > 0) continue;
    const [main, own] = [isobars(vertical), isobars(along)];
    if (along === vertical) {
      const values = await read(variable, along);
      columns.push([headingOf(entry, values, options), values, entry]);
    } else if (main && own && own !== variable && own.text("units") === main.text("units")) {
      // A forecast may give humidity or wind on fewer pressure levels than temperature.
      const [levels, values] = [await own.read(), await read(variable, along)];
      const byLevel = new Map(Array.from(levels, (level, k) => [level, values[k]]));
      const placed = (await main.read()).map((level) => byLevel.get(level) ?? Number.NaN);
      columns.push([headingOf(entry, placed, options), placed, entry]);
    }
  }
  // Raw and corrected values share a standard name, and the plain name goes to the one that is meant for use.
  const isOutranked = (entry: Known) =>
    !entry.isNamed && columns.some(([, , other]) => other.isNamed && holds(other, ...entry.quantities));
  return sheetOfColumns(
    name,
    columns.flatMap(([heading, values, entry]) => (isOutranked(entry) ? [] : [[heading, values] as const])),
  );
}

/** The heading of a variable, with what its attributes add. */
function headingOf({ variable, heading }: Known, values: Float64Array, { wind }: SoundingOptions): string {
  const standard = variable.text("standard_name");
  if (wind && /^(?:[xy]_wind|grid_\w+_wind)$/.test(standard) && variable.text("grid_mapping")) {
    throw new InputError(`${variable.label} lies along the axes of a map; turn the wind to east and north first`);
  }
  const isAboveGround = standard === "height" || /above (?:the )?(?:ground|surface)/i.test(variable.text("long_name"));
  // CF's "height" counts from the ground, but it is often misused for heights above the sea.
  const startsLow = values.some((value) => value <= 100);
  return isAboveGround && (startsLow || standard !== "height") && /^(?:z|height|alt)/i.test(heading)
    ? `${heading} (AGL)`
    : heading;
}
