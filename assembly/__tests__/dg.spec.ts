import { contract, Matrix } from "../dg/contract";
import { vectors } from "../simd";

/** `count` vectors, in which lane `lane` of vector `n` is `first + n + 100 lane`. */
function ramp<T>(count: i32, first: i32): usize {
  const start = heap.alloc(vectors(count));
  const lanes = <i32>(16 / sizeof<T>());
  for (let n = 0; n < count * lanes; n++) {
    store<T>(start + <usize>n * sizeof<T>(), <T>(first + n / lanes + 100 * (n % lanes)));
  }
  return start;
}

/** The entries of a contraction, added to a ramp, that differ from their definition. All are whole numbers. */
function mistakes<T>(rows: i32, columns: i32, inner: i32, outer: i32, adding: bool): i32 {
  const matrix = new Matrix();
  matrix.rows = rows;
  matrix.columns = columns;
  matrix.entries = ramp<T>(rows * columns, -5);
  const out = ramp<T>(outer * rows * inner + 1, 0);
  contract<T>(out, matrix, ramp<T>(outer * columns * inner, 1), inner, outer, adding);

  let count = 0;
  for (let n = 0; n <= outer * rows * inner; n++) {
    const isBeyond = n === outer * rows * inner;
    for (let lane = 0; lane < <i32>(16 / sizeof<T>()); lane++) {
      let sum = adding || isBeyond ? n + 100 * lane : 0;
      for (let c = 0; c < columns && !isBeyond; c++) {
        const entry = ((n / inner) % rows) * columns + c - 5;
        const value = ((n / inner / rows) * columns + c) * inner + (n % inner) + 1;
        sum += (entry + 100 * lane) * (value + 100 * lane);
      }
      if (load<T>(out + vectors(n) + <usize>lane * sizeof<T>()) !== <T>sum) count++;
    }
  }
  return count;
}

describe("DG batches", () => {
  it("are contracted with each lane's own matrix, at every length of line, and nothing beyond is written", () => {
    for (let columns = 1; columns <= 26; columns++) {
      expect(mistakes<f64>(3, columns, 2, 3, false)).toBe(0);
      expect(mistakes<f32>(2, columns, 3, 2, false)).toBe(0);
    }
  });

  it("add a contraction to what is there", () => {
    expect(mistakes<f64>(1, 4, 1, 1, true)).toBe(0);
    expect(mistakes<f32>(5, 13, 2, 1, true)).toBe(0);
  });
});
