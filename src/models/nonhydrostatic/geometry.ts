// The cut cells as the kernels need them: see `Flow` in assembly/models/nonhydrostatic/flow.ts.
import type { Box } from "../../grids/box.ts";
import type { Line } from "../../grids/line.ts";
import type { Horizontal } from "../../grids/part.ts";
import type { Block } from "../../runtime/arena.ts";
import { type BaseState, weightOf } from "./base-state.ts";
import type { Domain } from "./domain.ts";

/** A cell with less than this fraction of its volume in the air is closed. */
const SLIVER = 1e-7;

/** A size at any point of the whole grid, whichever rank holds it. */
export type Measure = (i: number, j: number, k: number) => number;

export interface Geometry {
  readonly areaX: Block;
  readonly areaY: Block | 0;
  readonly areaZ: Block;
  readonly volume: Block;
  readonly meanOutflow: Block;
  /** What is added to the outward wind on every open side so that as much air leaves as enters, m/s. */
  readonly balance: number;
  /** What the first four hold. Here the faces on the sides are not yet closed. */
  readonly measures: Readonly<Record<"x" | "y" | "z" | "volume", Measure>>;
}

function measuresOf({ x, y, z, ground }: Domain, base: BaseState): Geometry["measures"] {
  const layers = base.exner.map((exner, k) => weightOf(exner) * z.width(k));
  const levels = base.exnerAtFaces.map(weightOf);
  const isClear = (k: number) => z.faces[k] > ground.summit;
  const inAir = (i: number, j: number, k: number) => isClear(k) || ground.openVolume(i, j, k) >= SLIVER;
  // The open part of a cut face is its upper part, where W is less. Without this, waves start out 1 % too weak.
  const side = (open: number, k: number) =>
    open * (layers[k] + ((1 - open) * ((levels[k + 1] - levels[k]) * z.width(k))) / 2);
  const cell = (line: Line, n: number) => (line.periodic ? line.wrap(n) : Math.min(Math.max(n, 0), line.cells - 1));
  return {
    volume(i, j, k) {
      const open = isClear(k) ? 1 : ground.openVolume(i, j, k);
      return open < SLIVER ? 0 : open * (x.width(i) * y.width(j)) * layers[k];
    },
    x(i, j, k) {
      const open = isClear(k) ? 1 : inAir(cell(x, i - 1), j, k) && inAir(cell(x, i), j, k) ? ground.openX(i, j, k) : 0;
      return side(open, k) * y.width(j);
    },
    y(i, j, k) {
      const open = isClear(k) ? 1 : inAir(i, cell(y, j - 1), k) && inAir(i, cell(y, j), k) ? ground.openY(i, j, k) : 0;
      return side(open, k) * x.width(i);
    },
    z(i, j, k) {
      if (k === 0 || !inAir(i, j, k) || !inAir(i, j, k - 1)) return 0;
      return (isClear(k) ? 1 : ground.openZ(i, j, k)) * (x.width(i) * y.width(j)) * levels[k];
    },
  };
}

function fillRow(field: Float32Array, at: number, widths: Float64Array, depth: number, weight: number): void {
  for (let n = 0; n < widths.length; n++) field[at + n] = widths[n] * depth * weight;
}

function fillCells(
  box: Box,
  domain: Domain,
  base: BaseState,
  geometry: Pick<Geometry, "volume" | "areaZ" | "measures">,
): void {
  const { x, y, z, ground } = domain;
  const [volume, areaZ, { measures }] = [geometry.volume.values, geometry.areaZ.values, geometry];
  const [[west, east], [south, north]] = [box.x, box.y];
  const widths = x.centres.slice(west, east).map((_, n) => x.width(west + n));
  for (let k = 0; k < box.nz; k++) {
    const layer = weightOf(base.exner[k]) * z.width(k);
    const level = weightOf(base.exnerAtFaces[k]);
    for (let j = south; j < north; j++) {
      const at = box.index(west, j, k);
      if (z.faces[k - 1] > ground.summit) {
        fillRow(volume, at, widths, y.width(j), layer);
        fillRow(areaZ, at, widths, y.width(j), level);
        continue;
      }
      for (let n = 0; n < widths.length; n++) {
        volume[at + n] = measures.volume(west + n, j, k);
        areaZ[at + n] = measures.z(west + n, j, k);
      }
    }
  }
}

/** The faces across one horizontal axis, numbered n along it and m along the other. */
function facesAcross(axis: Horizontal, box: Box, domain: Domain, base: BaseState, measure: Measure) {
  const alongX = axis === "x";
  const other = alongX ? "y" : "x";
  const { periodic, cells: last } = domain[axis];
  const [mean, profile] = alongX ? [base.meanU, base.u] : [base.meanV, base.v];
  const area: Measure = alongX ? measure : (n, m, k) => measure(m, n, k);
  const index: Measure = (n, m, k) => (alongX ? box.index(n, m, k) : box.index(m, n, k));
  const openSides = [0, last].filter((n) => domain.sides[`${axis}${n ? "max" : "min"}`].type === "open");

  /** Sets a line's areas, and adds what the mean wind carries through them. Clear of the ground they are all alike. */
  function fillLine(m: number, k: number, areas: Float32Array, outflow: Float32Array): void {
    const [from, to] = box[axis];
    const stride = alongX ? 1 : box.plane;
    const usual = domain.z.faces[k] > domain.ground.summit ? area(from, m, k) : 0;
    for (let n = from, at = index(n, m, k), behind = 0; n <= to; n++, at += stride) {
      const size = usual || area(n, m, k);
      const isInner = periodic || (n > 0 && n < last);
      const flux = isInner ? size * mean : openSides.includes(n) ? size * (mean + profile[k]) : 0;
      if (isInner && n < to) areas[at] = size;
      if (n > from && flux !== behind) outflow[at - stride] += flux - behind;
      behind = flux;
    }
  }

  function fill(areas: Float32Array, outflow: Float32Array): void {
    for (let k = 0; k < box.nz; k++) for (let m = box[other][0]; m < box[other][1]; m++) fillLine(m, k, areas, outflow);
  }

  /** Every rank visits all of the open faces, so that their sums are the same. `at` is the cell inside, or −1. */
  function forEachOpen(visit: (area: number, at: number) => void): void {
    for (let k = 0; k < box.nz; k++) {
      for (let m = 0; m < domain[other].cells; m++) {
        for (const n of openSides) {
          const inside = Math.min(n, last - 1);
          visit(area(n, m, k), (alongX ? box.holds(inside, m) : box.holds(m, inside)) ? index(inside, m, k) : -1);
        }
      }
    }
  }

  let imbalance = 0;
  for (let k = 0; k < box.nz && openSides.length > 0; k++) {
    const flux = (n: number, m: number) => (openSides.includes(n) ? area(n, m, k) * (mean + profile[k]) : 0);
    for (let m = 0; m < domain[other].cells; m++) imbalance += flux(last, m) - flux(0, m);
  }
  return { fill, forEachOpen, imbalance };
}

export function createGeometry(box: Box, domain: Domain, base: BaseState): Geometry {
  const [areaX, areaZ, volume, meanOutflow] = [box.field(), box.field(), box.field(), box.field()];
  const areaY = box.is3d ? box.field() : 0;
  const outflow = meanOutflow.values;
  const measures = measuresOf(domain, base);
  fillCells(box, domain, base, { volume, areaZ, measures });
  const fill = (axis: Horizontal, areas: Block) => {
    const faces = facesAcross(axis, box, domain, base, measures[axis]);
    faces.fill(areas.values, outflow);
    return faces;
  };
  const axes = areaY ? [fill("x", areaX), fill("y", areaY)] : [fill("x", areaX)];

  let openArea = 0;
  for (const axis of axes) axis.forEachOpen((area) => (openArea += area));
  const balance = openArea > 0 ? -axes.reduce((sum, { imbalance }) => sum + imbalance, 0) / openArea : 0;
  for (const axis of axes) {
    axis.forEachOpen((area, at) => {
      if (at >= 0) outflow[at] += area * balance;
    });
  }
  return { areaX, areaY, areaZ, volume, meanOutflow, balance, measures };
}
