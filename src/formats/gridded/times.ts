// The times at which a field is valid. A forecast has a start and steps, and either or both may be a dimension.
import { InputError } from "../../errors.ts";
import { datesOf } from "../dataset/dates.ts";
import type { Dataset, Range, Variable } from "../dataset/index.ts";
import { product } from "../dataset/variable.ts";
import { scalarsOf } from "./levels.ts";
import { conversion } from "./units.ts";

const TIME_NAMES = /^(?:t|time\d*|valid_time|reftime\d*)$/i;
const STEP_NAMES = /^(?:step|lead_?time|forecast_(?:period|time\d*))$/i;
const MOST_TIMES = 1 << 22;

export interface Timeline {
  readonly count: number;
  /** The dimension or coordinate that the times lie along, and the file's own numbers for them. */
  readonly axis: string;
  readonly values: Float64Array;
  /** Milliseconds since 1970, if the file has dates in the real calendar. */
  readonly dates?: readonly number[];
  /** Where the nth time is in the file. */
  ranges(n: number): Range[];
}

const isInstant = (variable?: Variable) => / since /i.test(variable?.text("units") ?? "");
const isStep = (variable: Variable) =>
  STEP_NAMES.test(variable.name) || variable.text("standard_name") === "forecast_period";
const isStart = (variable: Variable) =>
  variable.text("standard_name") === "forecast_reference_time" || /^reftime/i.test(variable.name);

export function isTemporal(dataset: Dataset, dimension: string): boolean {
  const coordinate = dataset.coordinate(dimension);
  return (
    TIME_NAMES.test(dimension) ||
    STEP_NAMES.test(dimension) ||
    isInstant(coordinate) ||
    Boolean(coordinate && isStep(coordinate))
  );
}

/** Every combination of places along the `temporal` dimensions of a variable; nothing if it states no time. */
export async function readTimeline(
  dataset: Dataset,
  variable: Variable,
  temporal: readonly string[],
): Promise<Timeline | undefined> {
  const shape = temporal.map((dimension) => variable.length(dimension));
  const count = product(shape);
  if (count > MOST_TIMES) throw new InputError(`${variable.label} has over ${MOST_TIMES} times`);
  const strides = shape.map((_, d) => product(shape.slice(d + 1)));
  const place = (n: number, d: number) => Math.floor(n / strides[d]) % shape[d];

  /** The value of a coordinate at each time. */
  async function spread(coordinate: Variable): Promise<Float64Array> {
    const values = await coordinate.read();
    const own = coordinate.dimensions.map((dimension) => temporal.indexOf(dimension));
    return new Float64Array(count).map((_, n) => values[own.reduce((at, d) => at * shape[d] + place(n, d), 0)]);
  }

  const along = temporal.flatMap((dimension) => dataset.coordinate(dimension) ?? []);
  const auxiliary = dataset.variables.filter(
    ({ dimensions }) => dimensions.length > 0 && dimensions.every((dimension) => temporal.includes(dimension)),
  );
  const candidates = [...along, ...auxiliary, ...scalarsOf(dataset, variable)];
  const varying = temporal.filter((_, d) => shape[d] > 1);
  const span = (...parts: Variable[]) => varying.every((name) => parts.some((part) => part.dimensions.includes(name)));

  async function validDates(): Promise<number[] | undefined> {
    const instants = candidates.filter(isInstant);
    const whole = instants.filter((instant) => span(instant));
    // Beside a dimension of steps, a time that does not lie along it is their start.
    const hasSteps = (instant: Variable) =>
      along.filter(isStep).every(({ dimensions }) => instant.dimensions.includes(dimensions[0]));
    const valid =
      whole.find(({ name }) => name === "valid_time") ??
      whole.find((instant) => !isStart(instant) && hasSteps(instant));
    if (valid) return datesOf(valid, await spread(valid));
    const step = candidates.find((other) => isStep(other) && conversion(other.text("units"), "s"));
    const start = step ? instants.find((instant) => span(instant, step)) : whole[0];
    const starts = start && datesOf(start, await spread(start));
    if (!starts || !step) return starts;
    const [steps, seconds] = [await spread(step), conversion(step.text("units"), "s")?.scale ?? 1];
    const dates = starts.map((date, n) => date + 1000 * Math.round(steps[n] * seconds));
    return dates.every((date) => Math.abs(date) < 8.64e15) ? dates : undefined;
  }

  const axis = varying.at(-1) ?? temporal[0];
  const own =
    (axis ? dataset.coordinate(axis) : undefined) ??
    (count > 1 ? undefined : (candidates.find(({ name }) => name === "valid_time") ?? candidates.find(isInstant)));
  if (!own && count === 1) return undefined;
  return {
    count,
    axis: own?.name ?? axis,
    values: own ? await spread(own) : new Float64Array(count).map((_, n) => n),
    dates: await validDates(),
    ranges: (n) => temporal.map((dimension, d) => ({ dimension, start: place(n, d), count: 1 })),
  };
}
