import { storeTables, workBytes } from "../../dg/tables.ts";
import { InputError } from "../../errors.ts";
import { builds } from "../../generated/dg.builds.ts";
import { Batches, OPERAND_BYTES } from "../../generated/dg.ts";
import type { Address } from "../../runtime/address.ts";
import type { Arena } from "../../runtime/arena.ts";
import { createRuntime } from "../../runtime/runtime.ts";
import type { Threads } from "../../runtime/threads.ts";
import { checkApart, checkChoice, checkKeys, checkNumber, refuse } from "../arguments.ts";
import { CELLS, COEFFICIENTS, Fields } from "./fields.ts";
import { createLaplacian } from "./laplacian.ts";
import { product, type Space, spaceOf } from "./space.ts";
import type { DgField, DgGrid, DgGridOptions } from "./types.ts";

function storeBatches(
  arena: Arena,
  { elements, tables, precision, widths }: Space,
  count: number,
  tiles: number,
): Address<"Batches"> {
  const dimension = elements.length;
  const tileBytes =
    OPERAND_BYTES + 4 * 16 * product(elements.map(() => tables.values.length)) + workBytes(tables, dimension);
  return arena.record(Batches, {
    tables: storeTables(arena, tables, precision),
    dimension,
    laneBytes: precision.BYTES_PER_ELEMENT,
    count,
    perTile: Math.ceil(count / tiles),
    scratch: arena.reserve(tiles * tileBytes),
    tileBytes,
    volume: product(widths),
    widths: arena.copy(Float64Array, [1, ...widths]),
  });
}

/** Users' grids have no `threads`, and all of their batches are one tile. */
export async function createGrid(options: DgGridOptions, threads?: Threads): Promise<DgGrid> {
  const space = spaceOf(options);
  const runtime = await createRuntime(builds, threads);
  const { arena, run } = runtime;
  const fields = new Fields(runtime, space);
  const tiles = runtime.threads;
  const batches = storeBatches(arena, space, fields.batches, tiles);
  let laplacian: ReturnType<typeof createLaplacian> | undefined;

  const { widths } = space;
  const axes = ["x", "y", "z"].slice(0, widths.length);
  const faces = axes.flatMap((axis) => [`${axis}min`, `${axis}max`]);
  const axisOf = (name: unknown) => (name === undefined ? -1 : axes.indexOf(checkChoice("derivative", name, axes)));

  function coefficientsOf(key: string, field: DgField) {
    const { kind, block } = fields.find(key, field);
    if (kind !== COEFFICIENTS) throw new InputError(`${key}: expected coefficients, not values at points`);
    return block;
  }

  function valuesOf(key: string, field: DgField) {
    const stored = fields.find(key, field);
    if (stored.kind === COEFFICIENTS) throw new InputError(`${key}: expected values at points, not coefficients`);
    return stored;
  }

  /** Values on any two faces may be mixed, as they are in a jump. */
  function alike(given: Record<string, DgField>) {
    const list = Object.entries(given).map(([key, field]) => ({ key, ...fields.find(key, field) }));
    const odd = list.find(({ kind }) => Math.min(kind, 0) !== Math.min(list[0].kind, 0));
    if (odd) throw new InputError(`${odd.key}: expected a field of the same kind as ${list[0].key}`);
    return { vectors: list[0].vectors, blocks: list.map(({ block }) => block) };
  }

  return {
    coefficients: (values) => fields.create(COEFFICIENTS, values),
    values: (values) => fields.create(CELLS, values),
    faceValues: (face, values) => fields.create(faces.indexOf(checkChoice("face", face, faces)), values),

    evaluate(out, u, options = {}) {
      const [{ kind, block }, source] = [valuesOf("out", out), coefficientsOf("u", u)];
      checkKeys("options", options, ["derivative"]);
      run.evaluateBatches(tiles, batches, block, source, kind, axisOf(options.derivative));
    },

    integrate(out, f, options = {}) {
      const [target, { kind, block }] = [coefficientsOf("out", out), valuesOf("f", f)];
      checkKeys("options", options, ["derivative", "add"]);
      const { derivative, add = false } = options;
      if (typeof add !== "boolean") refuse("add", "true or false", add);
      run.integrateBatches(tiles, batches, target, block, kind, axisOf(derivative), Number(add));
    },

    laplacian(out, u) {
      const [target, source] = [coefficientsOf("out", out), coefficientsOf("u", u)];
      checkApart("out", [target], [source]);
      laplacian ??= createLaplacian(runtime, space, fields, batches, tiles);
      laplacian(target, source);
    },

    combine(out, a, x, b, y) {
      const { vectors, blocks } = alike({ out, x, y });
      checkNumber("a", a, -1e38, 1e38);
      checkNumber("b", b, -1e38, 1e38);
      vectors.combine(blocks[0], a, blocks[1], b, blocks[2]);
    },

    dot(x, y) {
      const { vectors, blocks } = alike({ x, y });
      return vectors.dot(blocks[0], blocks[1]);
    },
  };
}
