// Trajectories and interpolation at their departure points: the two halves of a semi-Lagrangian step.
import * as single from "../generated/core.ts";
import * as double from "../generated/double.ts";
import type { Address, Pointer } from "../runtime/address.ts";
import type { Block } from "../runtime/arena.ts";
import { checkApart, checkKeys, checkNumber, refuse } from "./arguments.ts";
import type { Axis, Storage } from "./storage.ts";
import type { AnyField, CartesianGrid } from "./types.ts";

/** How far a position may lie along a periodic axis for f32 to wrap it exactly. */
const FAR = 4e6;
/** Takes one or two steps down through the numbers of each precision. */
const JUST_UNDER = { single: 1 - 1 / (1 << 23), double: 1 - Number.EPSILON };

export function advectionKernels(storage: Storage): Pick<CartesianGrid, "trace" | "interpolate"> {
  const { box, points, periodic } = storage;
  const { arena, run } = storage.runtime;

  function lattice(fraction: number): Address<"Lattice"> {
    const [x, y, z] = (["x", "y", "z"] as Axis[]).map((axis) =>
      periodic.has(axis) ? [-FAR, FAR, points[axis]] : [0, fraction * (points[axis] - 1), 0],
    );
    return arena.record(box.double ? double.Lattice : single.Lattice, {
      levels: box.nz,
      xLow: x[0],
      xHigh: x[1],
      xPeriod: x[2],
      yLow: y[0],
      yHigh: y[1],
      yPeriod: y[2],
      zLow: z[0],
      zHigh: z[1],
      firstNeighbour: 0,
      secondNeighbour: 0,
      boundedBelow: 0,
    });
  }
  const whole = lattice(1);
  // Bounds come from a point's cell, and the cell that starts at the last point lies outside the grid.
  const inner = lattice(box.double ? JUST_UNDER.double : JUST_UNDER.single);

  /** Makes a function that lays out a list of addresses for a kernel, in memory that it reuses. */
  function addressList(): (list: readonly Pointer[]) => Pointer {
    let table = arena.array(Int32Array, 0);
    return (list) => {
      if (table.length < list.length) table = arena.array(Int32Array, 2 * list.length);
      table.values.set(list.map(Number));
      return table;
    };
  }
  const transferList = addressList();
  const [windRecord, shiftRecord] = [0, 1].map(() => arena.record(single.Components, { x: 0, y: 0, z: 0 }));
  function components(record: Address<"Components">, [x, y, z]: Block[]): Address<"Components"> {
    arena.write(single.Components, record, box.is3d ? { x, y, z } : { x, y: 0, z: y });
    return record;
  }
  const blocksOf = (key: string, fields: AnyField | readonly AnyField[]) =>
    Array.isArray(fields)
      ? Array.from(fields, (field, n) => storage.blockOf(`${key}[${n}]`, field))
      : [storage.blockOf(key, fields)];

  return {
    trace(shift, wind, duration) {
      const [shifts, winds] = [storage.componentsOf("shift", shift), storage.componentsOf("wind", wind)];
      checkApart("shift", shifts, winds);
      checkNumber("duration", duration, 0, 1e30);
      for (const block of winds) {
        // The points of a vector share their substeps, so what overhangs a row must not be left to chance.
        storage.trim(block);
        storage.fillHalos(block, "zero");
      }
      const [from, to] = [components(windRecord, winds), components(shiftRecord, shifts)];
      run.traceTrajectories(box.tiles, box.address, whole, from, to, duration);
    },

    interpolate(out, source, shift, options = {}) {
      const [targets, sources] = [blocksOf("out", out), blocksOf("source", source)];
      const shifts = storage.componentsOf("shift", shift);
      if (targets.length !== sources.length)
        refuse("out", `as many fields as source, ${sources.length}`, targets.length);
      checkApart("out", targets, [...sources, ...shifts]);
      checkKeys("options", options, ["bounded"]);
      const { bounded = false } = options;
      if (typeof bounded !== "boolean") refuse("bounded", "true or false", bounded);

      for (const block of sources) storage.fillHalos(block, "cubic");
      const transfers = transferList(sources.flatMap((block, n) => [block, targets[n]]));
      const [where, by] = [bounded ? inner : whole, components(shiftRecord, shifts)];
      run.interpolate(box.tiles, box.address, where, by, transfers, sources.length, Number(bounded));
    },
  };
}
