// The product of a sparse matrix and a flat vector, in the module's precision. A work item is one block of rows.
import { add, IS_DOUBLE, LANE, load, loadPair, madd, splat, store, sumOfPair } from "../simd";
import { BLOCK } from "../vector/flat";

/**
 * Sliced ELLPACK: the rows of a slice are interleaved, and padded with zeros to one length and to whole vectors. In f32
 * a slice is four rows, one to a lane. In f64 it is one row, whose entries take the two lanes in turn.
 */
@unmanaged
export class SlicedMatrix {
  /** For each slice, and the end of the last, the offset in bytes into `values`. */
  starts!: usize;
  /** For each entry, its column's offset in bytes. */
  columns!: usize;
  values!: usize;
}

const SLICE_ROWS: usize = IS_DOUBLE ? 1 : 4;

function gather(x: usize, columns: usize): v128 {
  if (IS_DOUBLE) return loadPair(x + load<usize>(columns), x + i32.load(columns, 4));
  let lanes = v128.load32_zero(x + load<usize>(columns));
  lanes = v128.load32_lane(x + i32.load(columns, 4), lanes, 1);
  lanes = v128.load32_lane(x + i32.load(columns, 8), lanes, 2);
  return v128.load32_lane(x + i32.load(columns, 12), lanes, 3);
}

/** out = A x, or out += A x. */
export function multiplySparse(begin: i32, end: i32, out: usize, matrix: SlicedMatrix, x: usize, adding: bool): void {
  const columns = matrix.columns;
  const values = matrix.values;
  let slice = matrix.starts + (<usize>begin * BLOCK * 4) / SLICE_ROWS;
  for (let row = <usize>begin * BLOCK; row < <usize>end * BLOCK; row += SLICE_ROWS, slice += 4) {
    let sum = splat(0);
    for (let at = load<usize>(slice), stop = <usize>i32.load(slice, 4); at < stop; at += 16) {
      sum = madd(load(values + at), gather(x, columns + (IS_DOUBLE ? at >> 1 : at)), sum);
    }
    const result = out + LANE * row;
    if (IS_DOUBLE) store<f64>(result, adding ? sumOfPair(sum) + load<f64>(result) : sumOfPair(sum));
    else store(result, adding ? add(sum, load(result)) : sum);
  }
}
