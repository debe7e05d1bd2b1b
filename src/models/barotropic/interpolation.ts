// Reads fields at departure points, in a band of latitudes.
import { Components, Lattice, Transfer } from "../../generated/core.ts";
import type { Stagger } from "../../grids/latlon.ts";
import type { Argument, Block } from "../../runtime/arena.ts";
import type { Globe } from "./globe.ts";
import type { BarotropicConfig } from "./schema.ts";

export function componentsOf({ runtime }: Globe, [x, y = 0, z = 0]: readonly Argument[]): number {
  return runtime.arena.record(Components, { x, y, z });
}

/** The points of a field, counted from row `firstRow`. */
export function latticeOf({ grid: { nx, ny, layers } }: Globe, { north }: Stagger, firstRow = 0) {
  const around = {
    xLow: -nx,
    xHigh: 2 * nx,
    xPeriod: nx,
    yPeriod: 0,
    firstNeighbour: 0,
    secondNeighbour: 0,
    boundedBelow: 0,
  };
  return {
    ...around,
    yLow: -north - firstRow,
    yHigh: ny - north - firstRow,
    levels: layers,
    zLow: 0,
    zHigh: layers - 1,
  };
}

export interface Reading {
  readonly stagger: Stagger;
  readonly shift: readonly Block[];
  readonly sources: readonly Block[];
  readonly targets: readonly Block[];
  readonly firstRow: number;
  readonly rows: number;
}

/** Reads as many of the sources as it is told to. */
export type Reader = (fields: number) => void;

export function createReader(
  globe: Globe,
  interpolation: BarotropicConfig["scheme"]["interpolation"],
  { stagger, firstRow, rows, ...fields }: Reading,
): Reader {
  const { arena, run } = globe.runtime;
  const { box, sheet, layers } = globe.grid;
  // The kernels start at row 0, so they are given fields that start at the band.
  const [shift, sources, targets] = [fields.shift, fields.sources, fields.targets].map((blocks) =>
    blocks.map((block) => block.valueOf() + box.offset(0, firstRow, 0)),
  );
  const points = latticeOf(globe, stagger, firstRow);
  const [lattice, shifts] = [arena.record(Lattice, points), componentsOf(globe, shift)];
  if (interpolation === "linear") {
    const from = sources.map((_, n) => componentsOf(globe, sources.slice(0, n + 1)));
    const to = componentsOf(globe, targets);
    return (count) => run.interpolateLinear(rows, box.address, lattice, shifts, from[count - 1], to);
  }
  const list = sources.map((source, n) => ({ source, target: targets[n] }));
  const transfers = arena.records(Transfer, list);
  if (layers > 1) return (count) => run.interpolate(rows, box.address, lattice, shifts, transfers, count, 0);

  // A lone layer is read as a 2D field, whose z is latitude, with a quarter of the stencil.
  const flat = arena.record(Lattice, { ...points, levels: rows, zLow: points.yLow, zHigh: points.yHigh });
  const flatShifts = componentsOf(globe, [shift[0], 0, shift[1]]);
  return (count) => run.interpolate(sheet.tiles, sheet.address, flat, flatShifts, transfers, count, 0);
}
