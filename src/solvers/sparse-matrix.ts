// A sparse matrix in WebAssembly memory, in the sliced ELLPACK format of assembly/linear/sparse.ts.
import { SlicedMatrix } from "../generated/core.ts";
import type { Address, Pointer } from "../runtime/address.ts";
import type { Block, ValuesType } from "../runtime/arena.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { BLOCK, blocksFor } from "./flat.ts";
import { rowsOf, type Sparse } from "./sparse.ts";

/** Any module that exports the kernel. */
type SparseRuntime = Runtime<{
  multiplySparse(
    begin: number,
    end: number,
    out: Pointer,
    matrix: Address<"SlicedMatrix">,
    x: Pointer,
    adding: boolean,
  ): void;
}>;

export class SparseMatrix<Values extends Float32Array | Float64Array = Float32Array> {
  /** out = A x, or out += A x. */
  readonly multiply: (x: Block<Values>, out: Block<Values>, adding?: boolean) => void;
  /** Takes the entries of a matrix of the same pattern. */
  readonly set: (matrix: Sparse) => void;

  /** `type` is the precision of the module. */
  constructor({ arena, run }: SparseRuntime, type: ValuesType<Values>, matrix: Sparse) {
    const [rows, bytes] = [rowsOf(matrix), type.BYTES_PER_ELEMENT];
    const height = bytes === 4 ? 4 : 1;
    const offsets = new Int32Array((blocksFor(rows) * BLOCK) / height + 1);
    for (let row = 0; row < rows; row++) {
      const next = Math.floor(row / height) + 1;
      const vectors = Math.ceil(((matrix.starts[row + 1] - matrix.starts[row]) * height * bytes) / 16);
      offsets[next] = Math.max(offsets[next], 16 * vectors);
    }
    for (let n = 1; n < offsets.length; n++) offsets[n] += offsets[n - 1];
    const starts = arena.copy(Int32Array, offsets);
    const columns = arena.array<Int32Array>(Int32Array, offsets[offsets.length - 1] / bytes);
    const values = arena.array(type, columns.length);
    const record = arena.record(SlicedMatrix, { starts, columns, values });

    this.multiply = (x, out, adding = false) => run.multiplySparse(blocksFor(rows), out, record, x, adding);
    this.set = (entries) => {
      const [toColumns, toValues] = [columns.values, values.values];
      for (let row = 0; row < rows; row++) {
        let at = offsets[Math.floor(row / height)] / bytes + (row % height);
        for (let n = entries.starts[row]; n < entries.starts[row + 1]; n++, at += height) {
          toColumns[at] = bytes * entries.indices[n];
          toValues[at] = entries.values[n];
        }
      }
    };
    this.set(matrix);
  }
}
