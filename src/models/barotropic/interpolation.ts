// Interpolation at departure points, in a band of latitudes.
import { LinearInterpolation } from "../../generated/barotropic.ts";
import { Components, Lattice, Transfer } from "../../generated/core.ts";
import type { Stagger } from "../../grids/latlon.ts";
import { offsetBy, type Pointer } from "../../runtime/address.ts";
import type { Block } from "../../runtime/arena.ts";
import type { BarotropicConfig } from "./schema.ts";
import type { State } from "./state.ts";

export function componentsOf({ runtime }: State, [x, y = 0, z = 0]: readonly Pointer[]) {
  return runtime.arena.record(Components, { x, y, z });
}

/** The points of a field, counted from row `firstRow`. */
export function latticeOf({ grid: { nx, ny, layers } }: State, { north }: Stagger, firstRow = 0) {
  return {
    xLow: -nx,
    xHigh: 2 * nx,
    xPeriod: nx,
    yLow: -north - firstRow,
    yHigh: ny - north - firstRow,
    yPeriod: 0,
    levels: layers,
    zLow: 0,
    zHigh: layers - 1,
    firstNeighbour: 0,
    secondNeighbour: 0,
    boundedBelow: 0,
  } as const;
}

export interface Band {
  readonly stagger: Stagger;
  readonly shift: readonly Block[];
  readonly sources: readonly Block[];
  readonly targets: readonly Block[];
  readonly firstRow: number;
  readonly rows: number;
}

/** Interpolates the first `fields` sources into their targets. */
export type Interpolator = (fields: number) => void;

export function createInterpolator(
  state: State,
  interpolation: BarotropicConfig["scheme"]["interpolation"],
  { stagger, firstRow, rows, ...fields }: Band,
): Interpolator {
  const { arena, run } = state.runtime;
  const { box, sheet, layers } = state.grid;
  // The kernels start at row 0, so they are given fields that start at the band.
  const [shift, sources, targets] = [fields.shift, fields.sources, fields.targets].map((blocks) =>
    blocks.map((block) => offsetBy(block, box.offset(0, firstRow, 0))),
  );
  const points = latticeOf(state, stagger, firstRow);
  const [lattice, shifts] = [arena.record(Lattice, points), componentsOf(state, shift)];
  if (interpolation === "linear") {
    const shared = { box: box.address, lattice, shift: shifts, to: componentsOf(state, targets) };
    const tasks = sources.map((_, n) =>
      arena.record(LinearInterpolation, { ...shared, from: componentsOf(state, sources.slice(0, n + 1)) }),
    );
    return (count) => run.interpolateLinear(rows, tasks[count - 1]);
  }
  const list = sources.map((source, n) => ({ source, target: targets[n] }));
  const transfers = arena.records(Transfer, list);
  if (layers > 1) return (count) => run.interpolate(rows, box.address, lattice, shifts, transfers, count, 0);

  // A single layer is interpolated as a 2D field, whose z is latitude, with a quarter of the stencil.
  const flat = arena.record(Lattice, { ...points, levels: rows, zLow: points.yLow, zHigh: points.yHigh });
  const flatShifts = componentsOf(state, [shift[0], 0, shift[1]]);
  return (count) => run.interpolate(sheet.tiles, sheet.address, flat, flatShifts, transfers, count, 0);
}
