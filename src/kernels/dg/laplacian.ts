// The interior penalty Laplacian as tables for assembly/dg/library/laplacian.ts, which works in orthonormal Legendre modes.
import { legendreBasis } from "../../dg/bases.ts";
import { type Matrix, storeMatrix, storeSplats, type Tables, transpose } from "../../dg/tables.ts";
import { Direction, type Exports } from "../../generated/dg.ts";
import { type Address, offsetBy, type Pointer } from "../../runtime/address.ts";
import type { Arena } from "../../runtime/arena.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { COEFFICIENTS, type Fields } from "./fields.ts";
import { product, type Space } from "./space.ts";

/** Nearer than this, a change of basis is the identity but for rounding. */
const ROUNDING = 1e-12;

/**
 * The Legendre polynomials at the points and at r = 1, scaled to a mean square of 1 by the rule. That differs from the
 * true mean only for the last of them on the fewest Lobatto points. Under every rule they are orthogonal.
 */
function modesOf({ rule, values }: Tables) {
  const basis = legendreBasis(values[0].length - 1);
  const atPoints = transpose(Array.from(rule.points, basis.values));
  const norms = atPoints.map((mode, k) => (k === 0 ? 1 : Math.sqrt(meanOf(rule.weights, mode, mode))));
  const scaled = (list: Float64Array) => list.map((value, k) => value / norms[k]);
  return {
    atPoints: atPoints.map((mode, k) => mode.map((value) => value / norms[k])),
    values: scaled(basis.values(1)),
    slopes: scaled(basis.slopes(1)),
  };
}

const meanOf = (weights: Float64Array, f: Float64Array, g: Float64Array) =>
  weights.reduce((sum, weight, q) => sum + weight * f[q] * g[q], 0);

/**
 * For each axis: a, c, then K row by row. With aₖ and bₖ the value and the slope of mode k at r = 1, and σ the penalty,
 * c = (b − σ a) / 2, and the high neighbour's mode k adds (−1)ᵏ (aⱼ cₖ + cⱼ aₖ) to mode j. The cell's own modes of like
 * parity add Kⱼₖ = 2 (aⱼ bₖ − aⱼ cₖ − cⱼ aₖ) for k ≤ j, and K is symmetric. c and K carry the cell's size.
 */
export function lineTables({ tables, widths }: Space): number[][] {
  const { values, slopes: b } = modesOf(tables);
  const a = [...values];
  const c = a.map((_, k) => (b[k] - a.length * a.length * a[k]) / 2);
  const lower = (j: number, k: number) => ((j - k) % 2 ? 0 : 2 * (a[j] * b[k] - a[j] * c[k] - c[j] * a[k]));
  const own = a.flatMap((_, j) => a.map((_, k) => lower(Math.max(j, k), Math.min(j, k))));
  return widths.map((width) => [...a, ...[...c, ...own].map((entry) => (entry * product(widths)) / (width * width))]);
}

/**
 * One of `lineTables` as the kernel takes it. The coupling M to a neighbour has rank two, so each of its columns is a
 * combination of the first two. The rows are those combinations; those two columns, with the low neighbour's signs; and K.
 */
function folded(table: readonly number[], n: number): number[] {
  const [a, c, own] = [table.slice(0, n), table.slice(n, 2 * n), table.slice(2 * n)];
  const asMode1 = a.map((_, k) => (n > 1 ? (c[k] - c[0] * a[k]) / (c[1] - c[0] * a[1]) : 0));
  const asMode0 = a.map((_, k) => (n > 1 ? a[k] - a[1] * asMode1[k] : 1));
  const column = (k: number) => a.map((_, j) => (k < n ? (j % 2 ? -1 : 1) * (a[j] * c[k] + c[j] * a[k]) : 0));
  return [...asMode0, ...asMode1, ...column(0), ...column(1), ...own];
}

/** From the grid's coefficients to the modes, unless they are the same. */
function changeOfBasis(tables: Tables): Matrix | undefined {
  const functions = transpose(tables.values);
  const matrix = modesOf(tables).atPoints.map((mode) =>
    Float64Array.from(functions, (f) => meanOf(tables.rule.weights, mode, f)),
  );
  return matrix.some((row, j) => row.some((entry, k) => Math.abs(entry - +(j === k)) > ROUNDING)) ? matrix : undefined;
}

function storeDirections(arena: Arena, space: Space, fields: Fields): Address<"Direction"> {
  const { elements, precision } = space;
  const [total, words] = [product(elements), 4 / fields.lanes];
  const sides = elements.map(() => space.tables.values[0].length);
  const directions = lineTables(space).map((table, axis) => {
    const [count, stride] = [elements[axis], product(elements.slice(0, axis))];
    const inner = arena.array(Int32Array, 2 * 4 * fields.batches);
    const masks = inner.values;
    for (let element = 0; element < total; element++) {
      const place = Math.floor(element / stride) % count;
      for (const side of [0, 1]) {
        const at = words * fields.index(element, side, 2);
        if (place !== side * (count - 1)) masks.fill(-1, at, at + words);
      }
    }
    const step = product(sides.slice(0, axis));
    const modes = Array.from({ length: product(sides) }, (_, n) => Math.floor(n / step) % sides[axis]);
    const zeros = modes.map((mode) => (mode % 2 ? 0 : -0));
    const offsets = modes.flatMap((mode, n) => (mode === 0 ? [16 * n] : []));
    const [signs, starts] = [storeSplats(arena, zeros, precision), arena.copy(Int32Array, offsets)];
    const rows = storeSplats(arena, folded(table, sides[axis]), precision);
    return { stride, inner, table: rows, starts, startsEnd: offsetBy(starts, 4 * starts.length), signs };
  });
  return arena.records(Direction, directions);
}

/** Makes the function out = A u. `batches` is the address of the grid's `Batches`, of which there are `tiles` tiles. */
export function createLaplacian(
  runtime: Runtime<Exports>,
  space: Space,
  fields: Fields,
  batches: Address<"Batches">,
  tiles: number,
) {
  const { arena, run } = runtime;
  const directions = storeDirections(arena, space, fields);
  const inModes = (out: Pointer, u: Pointer) => run.applyLaplacian(tiles, batches, directions, out, u);
  const change = changeOfBasis(space.tables);
  if (!change) return inModes;

  const [forward, back] = [change, transpose(change)].map((matrix) => storeMatrix(arena, matrix, space.precision));
  const spare = fields.find("spare", fields.create(COEFFICIENTS)).block;
  return (out: Pointer, u: Pointer) => {
    run.transformBatches(tiles, batches, out, forward, u);
    inModes(spare, out);
    run.transformBatches(tiles, batches, out, back, spare);
  };
}
