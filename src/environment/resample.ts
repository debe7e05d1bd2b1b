// From pixels to nodes: bilinear where the grid is the finer, and a mean over each node's footprint where it is not.
import { InputError } from "../errors.ts";
import type { Raster } from "../formats/terrain/relief.ts";
import type { PixelAxis } from "./placement.ts";

/** The nodes are halved until the pixels under them are this few, so that a long transect reads a thin strip. */
const WINDOW_PIXELS = 1 << 22;
const MOST_PIXELS_UNDER_A_NODE = 1 << 26;
/** A fraction of a pixel that counts as none. */
const ROUNDING = 1e-6;

/** A node and its footprint, in pixels. */
export interface Stencil {
  readonly column: number;
  readonly row: number;
  /** The columns and the rows that the footprint crosses along the grid's x. */
  readonly length: readonly [number, number];
  /** Those that it crosses along the grid's y. */
  readonly breadth: readonly [number, number];
}

export interface Nodes {
  readonly columns: number;
  readonly rows: number;
  stencil(i: number, j: number): Stencil;
  /** The height that a stored value means. It is called only for the pixels that count. */
  height(stored: number): number;
}

type Range = [from: number, to: number];

/** The heights at the nodes, row-major; NaN where a hole lies under one. */
export async function resample(
  raster: Raster,
  [east, north]: [PixelAxis, PixelAxis],
  nodes: Nodes,
): Promise<Float64Array> {
  const heights = new Float64Array(nodes.columns * nodes.rows);
  const within = (index: number, { pixels, wraps }: PixelAxis) =>
    wraps ? index : Math.max(0, Math.min(pixels - 1, index));
  const room = (index: number, { pixels, wraps }: PixelAxis) =>
    wraps ? pixels / 2 : Math.max(0, Math.min(index, pixels - 1 - index));

  /**
   * Samples at most a pixel apart, over the footprint less the one pixel that interpolation averages anyway.
   * At the raster's edge they close in from both sides, so that a slope is not biased.
   */
  function samples(i: number, j: number) {
    const { column, row, length, breadth } = nodes.stencil(i, j);
    const reach = (space: number, slope: number) => (slope === 0 ? Infinity : space / Math.abs(slope));
    const arm = ([columns, rows]: Stencil["length"]) => {
      const long = Math.max(Math.abs(columns), Math.abs(rows));
      const [across, up] = [columns / (long || 1), rows / (long || 1)];
      const half = Math.min((long - 1) / 2, reach(room(column, east), across), reach(room(row, north), up));
      return { across, up, half: half > ROUNDING ? half : 0 };
    };
    return { column, row, along: arm(length), beside: arm(breadth) };
  }

  /** The first and last columns and rows under a block of nodes, which those on its rim decide. */
  function bounds([i0, i1]: Range, [j0, j1]: Range) {
    let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
    for (let j = j0; j < j1; j++) {
      const step = j === j0 || j === j1 - 1 ? 1 : Math.max(1, i1 - 1 - i0);
      for (let i = i0; i < i1; i += step) {
        const { column, row, along, beside } = samples(i, j);
        const wide = Math.abs(along.across) * along.half + Math.abs(beside.across) * beside.half + ROUNDING;
        const tall = Math.abs(along.up) * along.half + Math.abs(beside.up) * beside.half + ROUNDING;
        left = Math.min(left, Math.floor(within(column - wide, east)));
        right = Math.max(right, Math.ceil(within(column + wide, east)));
        top = Math.min(top, Math.floor(within(row - tall, north)));
        bottom = Math.max(bottom, Math.ceil(within(row + tall, north)));
      }
    }
    return { left, right, top, bottom };
  }

  async function fill([i0, i1]: Range, [j0, j1]: Range): Promise<void> {
    const { left, right, top, bottom } = bounds([i0, i1], [j0, j1]);
    const [columns, rows] = [right - left + 1, bottom - top + 1];
    if (columns * rows > WINDOW_PIXELS && (i1 - i0 > 1 || j1 - j0 > 1)) {
      // Rows first, as files are stored by rows.
      const [i, j] = j1 - j0 > 1 ? [undefined, (j0 + j1) >> 1] : [(i0 + i1) >> 1, undefined];
      await fill([i0, i ?? i1], [j0, j ?? j1]);
      return fill([i ?? i0, i1], [j ?? j0, j1]);
    }
    if (columns * rows > MOST_PIXELS_UNDER_A_NODE) {
      throw new InputError(
        `one cell covers over ${MOST_PIXELS_UNDER_A_NODE} pixels of ${raster.name}; use a coarser file`,
      );
    }
    const window = await readAround(raster, east.pixels, [left, right + 1], [top, bottom + 1]);

    // A node on a pixel must not feel a hole beside it through rounding.
    const mix = (share: number, at: (index: number) => number, n: number, step: number) =>
      share < ROUNDING ? at(n) : share > 1 - ROUNDING ? at(n + step) : at(n) * (1 - share) + at(n + step) * share;
    const pixel = (n: number) => nodes.height(window[n]);
    const bilinear = (column: number, row: number) => {
      // By the edge of a turned raster, an inner node's samples may reach a little further than the rim's.
      const a = Math.max(left, Math.min(right, within(column, east))) - left;
      const b = Math.max(top, Math.min(bottom, within(row, north))) - top;
      return mix(b % 1, (n) => mix(a % 1, pixel, n, 1), Math.floor(b) * columns + Math.floor(a), columns);
    };
    for (let j = j0; j < j1; j++) {
      for (let i = i0; i < i1; i++) {
        const { column, row, along, beside } = samples(i, j);
        const [lengthwise, crosswise] = [offsets(along.half), offsets(beside.half)];
        let sum = 0;
        for (const t of crosswise) {
          for (const s of lengthwise) {
            sum += bilinear(column + s * along.across + t * beside.across, row + s * along.up + t * beside.up);
          }
        }
        heights[j * nodes.columns + i] = sum / (lengthwise.length * crosswise.length);
      }
    }
  }

  await fill([0, nodes.columns], [0, nodes.rows]);
  return heights;
}

/** Evenly from `-half` to `half`, at most 1 apart. */
function offsets(half: number): number[] {
  const gaps = Math.ceil(2 * half - ROUNDING);
  return gaps <= 0 ? [0] : Array.from({ length: gaps + 1 }, (_, k) => half * ((2 * k) / gaps - 1));
}

/** A window whose columns count modulo `period`, so that it may straddle the seam of a global raster. */
async function readAround(raster: Raster, period: number, [left, right]: Range, [top, bottom]: Range) {
  const [width, rows] = [right - left, bottom - top];
  const window = new Float64Array(width * rows);
  for (let from = left; from < right; ) {
    const column = from - period * Math.floor(from / period);
    const columns = Math.min(right - from, period - column);
    const piece = await raster.read({ column, row: top, columns, rows });
    for (let j = 0; j < rows; j++) window.set(piece.subarray(j * columns, (j + 1) * columns), j * width + from - left);
    from += columns;
  }
  return window;
}
