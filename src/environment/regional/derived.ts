// Fields that follow, point by point, from those that a regional model stores in its output.
import { CP, CV, GAS_CONSTANT, REFERENCE_PRESSURE } from "../../constants.ts";
import type { FieldInfo } from "../../grids/output.ts";
import { pow } from "../../runtime/math.ts";

type Values = Float32Array | Float64Array;

interface Derivation extends Pick<FieldInfo, "longName" | "units" | "standardName"> {
  readonly from: readonly [string, string];
  value(first: number, second: number): number;
}

/** The ideal gas law, in terms of θ. */
const pressure = (rho: number, theta: number) =>
  REFERENCE_PRESSURE * pow((rho * GAS_CONSTANT * theta) / REFERENCE_PRESSURE, CP / CV);

const DERIVED: Readonly<Record<string, Derivation>> = {
  temperature: {
    longName: "temperature",
    units: "K",
    standardName: "air_temperature",
    from: ["rho", "theta"],
    value: (rho, theta) => pressure(rho, theta) / (rho * GAS_CONSTANT),
  },
  pressure: {
    longName: "pressure",
    units: "Pa",
    standardName: "air_pressure",
    from: ["rho", "theta"],
    value: pressure,
  },
  speed: {
    longName: "horizontal wind speed",
    units: "m s-1",
    standardName: "wind_speed",
    from: ["u", "v"],
    value: (u, v) => Math.sqrt(u * u + v * v),
  },
};

/** The fields, and after them the derived ones. A tracer that has one of their names keeps it. */
export function withDerived(fields: readonly FieldInfo[]): FieldInfo[] {
  const find = (name: string) => fields.find((field) => field.name === name);
  const derived = Object.entries(DERIVED).flatMap(([name, { longName, units, standardName, from }]) => {
    const axes = find(from[1])?.axes;
    return axes && !find(name) ? [{ name, longName, units, standardName, axes, signed: false, derived: true }] : [];
  });
  return [...fields, ...derived];
}

/** The values of any of `fields`, at the points at which `read` gives those that are not derived. */
export function readOrDerive<Result extends Values>(
  fields: readonly FieldInfo[],
  name: string,
  read: (name: string) => Result,
): Result {
  if (!fields.some((field) => field.name === name && field.derived)) return read(name);
  const { from, value } = DERIVED[name];
  // A reader may use the same array twice.
  const out = read(from[0]).slice() as Result;
  const second = read(from[1]);
  for (let n = 0; n < out.length; n++) out[n] = value(out[n], second[n]);
  return out;
}
