// The results of a sweep as one table, in CSV and in NetCDF.
import { encodeCsv as encodeRows } from "../../formats/encode-csv.ts";
import type { Variable } from "../../formats/netcdf/dataset.ts";
import { encodeNetcdf } from "../../formats/netcdf/file.ts";
import { VERSION } from "../package.ts";
import type { Summary } from "../summary.ts";
import { type Axis, combinations, isNumeric, unitsOf } from "./axes.ts";
import { leavesOf } from "./origin.ts";
import type { Sweep } from "./plan.ts";
import { STATUSES, type State } from "./state.ts";

/** A number for each member, or NaN where it has none. */
export type Columns = ReadonlyMap<string, readonly number[]>;

const SWEEP_FORMAT = 1;
/** NetCDF's own default for doubles. */
const FILL = 9.969209968386869e36;
const SECONDS = ["time", "wall_seconds"];

/** A summary's diagnostics, and its norms as `errors.<field>.l2` and so on. */
export function resultsOf({ diagnostics, errors }: Summary): [string, number][] {
  const leaves = [...leavesOf(diagnostics), ...leavesOf(errors, ["errors"])];
  return leaves.map(([name, value]) => [name, typeof value === "number" ? value : Number.NaN]);
}

/** A column for every name that `entriesOf` gives for any completed member. */
export function columnsOf(states: readonly State[], entriesOf: (summary: Summary) => [string, number][]): Columns {
  const rows = states.map(({ summary }) => new Map(summary && entriesOf(summary)));
  const names = new Set(rows.flatMap((row) => [...row.keys()]));
  return new Map([...names].map((name) => [name, rows.map((row) => row.get(name) ?? Number.NaN)]));
}

export const costsOf = ({ time, steps, wall_seconds }: Summary) => Object.entries({ time, steps, wall_seconds });

/** Makes a function that never gives the same name twice: a varied key may be `time`, as a result is. */
function distinct(): (stem: string) => string {
  const taken = new Set<string>();
  return (stem) => {
    let name = stem;
    for (let n = 2; taken.has(name); n++) name = `${stem}_${n}`;
    taken.add(name);
    return name;
  };
}

export function encodeCsv({ axes, members }: Sweep, states: readonly State[], columns: Columns): Uint8Array {
  const header = [...axes.map(({ key }) => key), "status", ...columns.keys(), "state_hash", "folder", "message"];
  const rows = members.map(({ name, values }, n) => [
    ...values.map(({ number, data, text }) => number ?? (typeof data === "string" ? data : text)),
    states[n].status,
    ...[...columns.values()].map((column) => (Number.isFinite(column[n]) ? column[n] : undefined)),
    states[n].summary?.state_hash,
    name,
    states[n].message,
  ]);
  return encodeRows([header.map(distinct()), ...rows]);
}

/** Gives names of letters, digits and underscores, as CF asks, and never the same one twice. */
function namer(): (text: string) => string {
  const unique = distinct();
  return (text) => {
    const plain = (text.match(/\w+/g) ?? []).join("_").slice(0, 200);
    return unique(/^[a-z]/i.test(plain) ? plain : `v_${plain}`);
  };
}

/** The places of an axis's values along its dimension. A coordinate must be monotonic. */
function orderOf(axis: Axis): number[] {
  const places = [...axis.values.keys()];
  return isNumeric(axis)
    ? places.sort((a, b) => Number(axis.values[a].number) - Number(axis.values[b].number))
    : places;
}

function coordinateOf(axis: Axis, name: string): Variable {
  const { key, values } = axis;
  const [common, order, units] = [{ name, dimensions: [name] }, orderOf(axis), unitsOf(axis)];
  if (!isNumeric(axis)) {
    const labels = JSON.stringify(values.map(({ text }) => text));
    return { ...common, type: "int", attributes: { long_name: key, labels }, data: order };
  }
  const data = order.map((i) => Number(values[i].number));
  return { ...common, type: "double", attributes: { long_name: key, ...(units && { units }) }, data };
}

export function encodeTable({ axes, title, set }: Sweep, states: readonly State[], columns: Columns): Uint8Array {
  const nameOf = namer();
  const statusName = nameOf("status");
  const dimensions = axes.map(({ key }) => nameOf(key));
  const order = combinations(axes.map(orderOf)).map((places) =>
    places.reduce((index, place, i) => index * axes[i].values.length + place, 0),
  );
  const status: Variable = {
    name: statusName,
    type: "int",
    dimensions,
    attributes: {
      long_name: "status",
      flag_values: Int32Array.from(STATUSES.keys()),
      flag_meanings: STATUSES.join(" "),
    },
    data: order.map((n) => STATUSES.indexOf(states[n].status)),
  };
  const results = [...columns].map(
    ([name, column]): Variable => ({
      name: nameOf(name),
      type: "double",
      dimensions,
      attributes: { long_name: name, ...(SECONDS.includes(name) && { units: "s" }), _FillValue: FILL },
      data: order.map((n) => column[n]),
    }),
  );
  return encodeNetcdf({
    dimensions: Object.fromEntries(dimensions.map((name, i) => [name, axes[i].values.length])),
    attributes: {
      Conventions: "CF-1.8",
      title,
      source: `foehn ${VERSION}`,
      sweep_format: Int32Array.of(SWEEP_FORMAT),
      set: JSON.stringify(set),
    },
    variables: [...axes.map((axis, i) => coordinateOf(axis, dimensions[i])), status, ...results],
  });
}
