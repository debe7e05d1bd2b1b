// The part of a grid's plane, or of its line, that a raster covers.
import { InputError } from "../errors.ts";
import type { Pair } from "../formats/projection/crs.ts";
import type { Window } from "../formats/terrain/relief.ts";
import { toward } from "./compass.ts";
import { coordinateAt, pixelAt, type Ruler } from "./placement.ts";
import { boundingRectangle, largestRectangle, type Rectangle } from "./rectangle.ts";
import type { Site } from "./stencils.ts";
import type { Extent, Span } from "./terrain.ts";

/** The straight pieces that stand for each curved side of a projected raster, and of a rectangle on it. */
const [SIDE_PIECES, RECTANGLE_PIECES] = [512, 16];
/** A quarter of the way round the Earth, m. */
const FURTHEST = 1e7;

/** Metres east and north of a column and row, which may have fractions. */
export const metresAt = ({ raster, placement }: Site, column: number, row: number): Pair =>
  placement.fromFile(coordinateAt(raster.x, column), coordinateAt(raster.y, row));

/** How many pixels a column and row lie beyond the raster's outer edge. It is negative within. */
export const overhang = ({ raster: { x, y } }: Site, [column, row]: Pair) =>
  Math.max(-column, column - (x.length - 1), -row, row - (y.length - 1)) - 0.5;

/** Points along the four sides of a rectangle: the left, the right, the bottom and the top. */
function sidesOf({ x, y }: Rectangle, pieces: number): Pair[][] {
  const along = ([from, to]: Span) => Array.from({ length: pieces + 1 }, (_, k) => from + (k * (to - from)) / pieces);
  return [...x.map((at) => along(y).map((v): Pair => [at, v])), ...y.map((at) => along(x).map((u): Pair => [u, at]))];
}

/** The pixels under a rectangle of the grid, and a few more. */
export function windowUnder({ raster, placement, bearing }: Site, { x, y = [0, 0] }: Extent): Window {
  const { east, north } = toward(bearing);
  const rim = sidesOf({ x, y }, RECTANGLE_PIECES).flat();
  const bounds = boundingRectangle(rim.map(([u, v]) => pixelAt(raster, placement, u * east, u * north + v)));
  const [[column, columns], [row, rows]] = (["x", "y"] as const).map((axis) => {
    const [[from, to], last] = [bounds[axis], raster[axis].length - 1];
    if (Number.isNaN(from + to)) return [0, last + 1];
    const spare = 2 + 0.01 * (to - from);
    const [first, end] = [Math.floor(from - spare), Math.ceil(to + spare)].map((i) => Math.max(0, Math.min(last, i)));
    return [first, end - first + 1];
  });
  return { column, row, columns, rows };
}

/** What a raster covers if its axes are taken as east and north. */
export function alignedExtent({ placement: { east, north }, bearing }: Site, dimensions: 2 | 3): Extent {
  if (dimensions === 3) return { x: east.span, y: north.span };
  const along = toward(bearing);
  const slopes: [Ruler, number][] = [
    [east, along.east],
    [north, along.north],
  ];
  const limits = slopes.filter(([, slope]) => slope !== 0).map(([{ span }, slope]) => span.map((edge) => edge / slope));
  return {
    x: [Math.max(...limits.map((ends) => Math.min(...ends))), Math.min(...limits.map((ends) => Math.max(...ends)))],
  };
}

/** How far it is from the centre to the edge of a projected raster, forward (`sign` 1) or back along the bearing. */
function distanceToEdge(site: Site, sign: number): number {
  const { east, north } = toward(site.bearing);
  const isInside = (at: number) =>
    overhang(site, pixelAt(site.raster, site.placement, sign * at * east, sign * at * north)) <= 0;
  let [inside, outside] = [0, site.resolution];
  while (inside < FURTHEST && isInside(outside)) [inside, outside] = [outside, 1.25 * outside];
  while (outside - inside > 1e-6 * site.resolution + 1e-12 * outside) {
    const middle = (inside + outside) / 2;
    if (isInside(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The pieces of a projected raster's edge that lie in a window. */
function edgePieces(site: Site, { column, row, columns, rows }: Window): Rectangle[] {
  const outline: Rectangle = { x: [column - 0.5, column + columns - 0.5], y: [row - 0.5, row + rows - 0.5] };
  const isEdge = [
    column === 0,
    column + columns === site.raster.x.length,
    row === 0,
    row + rows === site.raster.y.length,
  ];
  return sidesOf(outline, SIDE_PIECES)
    .filter((_, side) => isEdge[side])
    .map((side) => side.map((pixel) => metresAt(site, ...pixel)))
    .flatMap((side) => side.slice(1).map((point, k) => boundingRectangle([side[k], point])))
    .filter(({ x, y }) => !Number.isNaN(x[0] + y[0]));
}

const narrowed = ([from, to]: Span, width: number): Span => [Math.max(from, -width / 2), Math.min(to, width / 2)];

/** What confines a 3D grid to the raster and to `width`: outer limits, the pixels under them, and edges within them. */
export function confines(site: Site, width = Infinity): { limits: Rectangle; window: Window; edges: Rectangle[] } {
  const { east, north, toFile } = site.placement;
  if (!toFile) {
    const limits = { x: narrowed(east.span, width), y: narrowed(north.span, width) };
    return { limits, window: windowUnder(site, limits), edges: [] };
  }
  const reach = narrowed([-FURTHEST, FURTHEST], width);
  const whole = { column: 0, row: 0, columns: east.pixels, rows: north.pixels };
  const window = width < FURTHEST ? windowUnder(site, { x: reach, y: reach }) : whole;
  const edges = edgePieces(site, window);
  const furthest = edges.reduce((most, edge) => Math.max(most, ...[...edge.x, ...edge.y].map(Math.abs)), 0);
  // If the window is not the whole raster, the edges do not close, and `width` is the limit.
  const limit = edges.length === 4 * SIDE_PIECES ? narrowed([-furthest, furthest], width) : reach;
  return { limits: { x: limit, y: limit }, window, edges };
}

/** The largest rectangle about the centre, or stretch of the line through it, that lies in the raster and in `width`. */
export function coveredExtent(site: Site, dimensions: 2 | 3, width = Infinity): Extent {
  if (!site.placement.toFile) {
    const { x, y } = alignedExtent(site, dimensions);
    return { x: narrowed(x, width), y: y && narrowed(y, width) };
  }
  if (dimensions === 2) return { x: narrowed([-distanceToEdge(site, -1), distanceToEdge(site, 1)], width) };
  const { edges, limits } = confines(site, width);
  const extent = largestRectangle(edges, limits);
  if (extent) return extent;
  throw new InputError(`centre is on the very edge of ${site.raster.name}, which leaves no room for a grid`);
}
