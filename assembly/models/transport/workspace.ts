// The workspace in which the rows of an operator are assembled for one tile of cells.
import { Bytes } from "../../bytes";
import { load, mul, splat, store } from "../../simd";
import { Cells, element, Operator, Rule, setElement } from "./records";

/** Memory with a part for each tile. */
@unmanaged
export class TileStorage {
  start!: usize;
  capacity!: Bytes;
  /** An i32 that a kernel sets on running out of room. The host then enlarges the storage and assembles again. */
  overflowed!: usize;
}

/** What the assembly of an operator reads and writes. */
@unmanaged
export class Assembly {
  cells!: Cells;
  operator!: Operator;
  blocks!: TileStorage;
  fluxes!: TileStorage;
  workspaces!: TileStorage;
  /** Exact for the degree, and for twice the degree. */
  momentRule!: Rule;
  productRule!: Rule;
}

/** The row that is being assembled, at the end of those that are finished. */
@unmanaged
export class RowBuffer {
  start!: usize;
  end!: usize;
  limit!: usize;
  storage!: TileStorage;

  open(storage: TileStorage, tile: i32): void {
    this.start = this.end = storage.start + <usize>tile * storage.capacity;
    this.limit = this.start + storage.capacity;
    this.storage = storage;
  }

  /** The `weights` numbers that the row has for a source cell, which are zero at first. */
  entry(source: i32, weights: i32): usize {
    const bytes = <usize>(8 * weights + 8);
    const start = this.start;
    const end = this.end;
    for (let at = end; at > start; at -= bytes) if (load<i32>(at - bytes) === source) return at - bytes + 8;
    // The host starts again after an overflow, so it does not matter what is overwritten.
    if (end + bytes + 8 > this.limit) {
      store<i32>(this.storage.overflowed, 1);
      return this.limit - bytes;
    }
    store<i32>(end, source);
    for (let at = end + 8; at < end + bytes; at += 16) store(at, splat(0));
    this.end = end + bytes;
    return end + 8;
  }
}

/** Offsets after a workspace's row buffers: two affine maps, three polygons, 57 bundles, and the degree's tables. */
export const SOURCE_MAP: usize = 64;
export const TARGET_MAP: usize = 112;
export const POLYGONS: usize = 192;
export const BUNDLES: usize = 576;
export const TABLES: usize = 3328;

@unmanaged
export class Workspace {
  cells!: Cells;
  assembly!: Assembly;

  static open(assembly: Assembly, tile: i32): Workspace {
    const work = changetype<Workspace>(assembly.workspaces.start + <usize>tile * assembly.workspaces.capacity);
    work.cells = assembly.cells;
    work.assembly = assembly;
    work.blocks.open(assembly.blocks, tile);
    work.fluxes.open(assembly.fluxes, tile);
    return work;
  }

  at(offset: usize): usize {
    return changetype<usize>(this) + offset;
  }

  get blocks(): RowBuffer {
    return changetype<RowBuffer>(this.at(offsetof<Workspace>()));
  }

  get fluxes(): RowBuffer {
    return changetype<RowBuffer>(this.at(offsetof<Workspace>() + offsetof<RowBuffer>()));
  }

  /** Makes the fluxes assembled so far the row of an edge. They carry `volume` into the cell of `halfEdge`. */
  closeEdge(halfEdge: i32, volume: f64): void {
    const edge = this.assembly.operator.edge(element<i32>(this.cells.edges, halfEdge));
    edge.volume = volume;
    edge.to = halfEdge / this.cells.sides;
    edge.from = volume > 0 ? this.cells.neighbour(halfEdge) : edge.to;
    edge.start = this.fluxes.start;
    edge.end = this.fluxes.start = this.fluxes.end;
  }

  /** Makes the blocks assembled so far the row of a cell. */
  closeRow(cell: i32): void {
    const row = this.assembly.operator.row(cell);
    row.start = this.blocks.start;
    row.end = this.blocks.start = this.blocks.end;
  }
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
      for (let m = 0; m <= j; m++) sum += element(basis, j * size + m) * element(entry + 8, row + m);
      setElement(out, row + j, sum);
    }
  }
}

export function fluxesToBasis(work: Workspace): void {
  const size = work.cells.size;
  for (let at = work.fluxes.start; at < work.fluxes.end; at += 8 * size + 8) toBasis(work.cells, size, at, 1, at + 8);
}

/** Also multiplies each block from the left by `factor` times the matrix `left`, and drops the rows below `firstMode`. */
export function blocksToBasis(work: Workspace, left: usize, factor: f64, firstMode: i32): void {
  const size = work.cells.size;
  const buffer = work.blocks;
  let out = buffer.start;
  for (let at = out; at < buffer.end; at += 8 * size * size + 8) {
    toBasis(work.cells, size, at, size, work.at(TABLES));
    store<i32>(out, load<i32>(at));
    out += 8;
    for (let i = firstMode; i < size; i++) {
      for (let j = 0; j < size; j++, out += 8) {
        let sum: f64 = 0;
        for (let m = 0; m < size; m++) sum += element(left, i * size + m) * element(work.at(TABLES), m * size + j);
        store<f64>(out, factor * sum);
      }
    }
  }
  buffer.end = out;
}
