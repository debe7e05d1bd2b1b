// A tile's workspace, in which the rows of an operator are gathered.
import { load, store } from "../../simd";
import { both, integer, mul, real, setReal } from "./pairs";
import { Cells, Operator } from "./records";

/** The row that is being gathered, at the end of those that are finished. */
@unmanaged
export class Shelf {
  start!: usize;
  end!: usize;
  limit!: usize;
  full!: usize;

  open(start: usize, room: usize, full: usize): void {
    this.start = this.end = start;
    this.limit = start + room;
    this.full = full;
  }

  /** The `weights` numbers that the row has for a source, which are zero at first. */
  entry(source: i32, weights: i32): usize {
    const bytes = <usize>(8 * weights + 8);
    const start = this.start;
    const end = this.end;
    for (let at = end; at > start; at -= bytes) if (load<i32>(at - bytes) === source) return at - bytes + 8;
    // The host then makes more room and starts again, so it does not matter what is overwritten.
    if (end + bytes + 8 > this.limit) {
      store<i32>(this.full, 1);
      return this.limit - bytes;
    }
    store<i32>(end, source);
    for (let at = end + 8; at < end + bytes; at += 16) store(at, both(0));
    this.end = end + bytes;
    return end + 8;
  }
}

/** Offsets in a workspace: two shelves, two maps, three polygons, 56 beams, and then tables as the degree needs. */
export const MAPS: usize = 32;
export const POLYGONS: usize = 128;
export const BEAMS: usize = 512;
export const TABLES: usize = 3200;

export function blockShelf(desk: usize): Shelf {
  return changetype<Shelf>(desk);
}

export function fluxShelf(desk: usize): Shelf {
  return changetype<Shelf>(desk + offsetof<Shelf>());
}

export function openDesk(operator: Operator, tile: i32): usize {
  const desk = operator.desks + <usize>tile * operator.deskRoom;
  blockShelf(desk).open(operator.blocks + <usize>tile * operator.blockRoom, operator.blockRoom, operator.full);
  fluxShelf(desk).open(operator.fluxes + <usize>tile * operator.fluxRoom, operator.fluxRoom, operator.full + 4);
  return desk;
}

/** Writes `factor` times each monomial at two points: 1, x, y, x², x y, y², … or, on a line, 1, x, x², … */
export function monomials(cells: Cells, out: usize, factor: v128, x: v128, y: v128): void {
  const planar = cells.sides === 3;
  store(out, factor);
  let at = out + 16;
  for (let degree = 1, last = cells.degree; degree <= last; degree++) {
    const lower = at;
    for (; out < lower; out += 16, at += 16) store(at, mul(load(out), x));
    if (!planar) continue;
    store(at, mul(load(lower - 16), y));
    at += 16;
  }
}

/** Turns `rows` rows of weights on the monomials of a source into weights on its basis functions. */
function toBasis(cells: Cells, size: i32, entry: usize, rows: i32, out: usize): void {
  const basis = load<i32>(entry) < cells.count ? cells.basis : cells.ghostBasis;
  for (let row = 0; row < rows * size; row += size) {
    for (let j = size - 1; j >= 0; j--) {
      let sum: f64 = 0;
      for (let m = 0; m <= j; m++) sum += real(basis, j * size + m) * real(entry + 8, row + m);
      setReal(out, row + j, sum);
    }
  }
}

export function fluxesToBasis(cells: Cells, desk: usize): void {
  const size = cells.size;
  const shelf = fluxShelf(desk);
  for (let at = shelf.start; at < shelf.end; at += 8 * size + 8) toBasis(cells, size, at, 1, at + 8);
}

/** Also multiplies each block from the left by `factor` times the matrix `left`, and drops the rows below `lowest`. */
export function blocksToBasis(cells: Cells, desk: usize, left: usize, factor: f64, lowest: i32): void {
  const size = cells.size;
  const shelf = blockShelf(desk);
  let out = shelf.start;
  for (let at = out; at < shelf.end; at += 8 * size * size + 8) {
    toBasis(cells, size, at, size, desk + TABLES);
    store<i32>(out, load<i32>(at));
    out += 8;
    for (let i = lowest; i < size; i++) {
      for (let j = 0; j < size; j++, out += 8) {
        let sum: f64 = 0;
        for (let m = 0; m < size; m++) sum += real(left, i * size + m) * real(desk + TABLES, m * size + j);
        store<f64>(out, factor * sum);
      }
    }
  }
  shelf.end = out;
}

/** Makes the fluxes gathered so far the row of the edge at a slot, into whose cell they carry `volume`. */
export function closeEdge(cells: Cells, operator: Operator, desk: usize, slot: i32, volume: f64): void {
  const shelf = fluxShelf(desk);
  const edge = operator.edge(integer(cells.edges, slot));
  edge.volume = volume;
  edge.to = slot / cells.sides;
  edge.from = volume > 0 ? cells.neighbour(slot) : edge.to;
  edge.start = shelf.start;
  edge.end = shelf.start = shelf.end;
}

export function closeRow(operator: Operator, desk: usize, cell: i32): void {
  const shelf = blockShelf(desk);
  const row = operator.row(cell);
  row.start = shelf.start;
  row.end = shelf.start = shelf.end;
}
