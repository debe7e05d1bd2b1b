// A model small enough to reason about: dq/dt = -rate q by forward Euler, on cells 1 m and 3 m wide.
import { z } from "zod";
import { commonKeys, fieldSchema, quantity } from "../../src/case/schema.ts";
import { resolveField } from "../../src/environment/fields.ts";
import { InputError, NumericalError } from "../../src/errors.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { setUp } from "../../src/simulation/setup.ts";
import { Simulation } from "../../src/simulation/simulation.ts";

const schema = z.strictObject({
  ...commonKeys,
  model: z.literal("decay"),
  rate: quantity("frequency").default(0.001),
  initial: fieldSchema.default(1),
  table: z.string().optional(),
});

/** The simulation, and a log of what its model was asked to do. `files` are texts by path. */
export async function decay(keys, { files = {}, ...options } = {}) {
  const log = { steps: [], disposals: 0 };
  const x = { name: "x", centres: Float64Array.of(0.5, 2.5), faces: Float64Array.of(0, 1, 4) };
  async function create({ initial, define, rate, table }, { open, note }) {
    const at = await resolveField(initial, { key: "initial", define, open, axes: ["x"] });
    const q = x.centres.map((centre) => at(centre, 0, 0));
    const tabulated = Float32Array.from(table ? await (await open(table)).read(0, 99) : []);
    note("Nothing moves.");
    return {
      grid: { axes: [x] },
      fields: [{ name: "q", axes: ["x"] }],
      longestStep: (requested) => requested ?? 10 + 90 * Math.abs(q[0]),
      step(dt, time) {
        log.steps.push({ dt, time });
        for (const i of [0, 1]) q[i] *= 1 - rate * dt;
        if (Math.abs(q[0]) > 1e3) throw new NumericalError("q is too large at x = 0.5 m.");
      },
      field: () => q.slice(),
      sample: (_, points) => Float64Array.from(points.x),
      diagnostics: () => ({ total: q[0] + 3 * q[1] }),
      state: () => ({ q, unused: new Float32Array() }),
      setup: () => ({ tabulated }),
      dispose: () => log.disposals++,
    };
  }
  const open = async (path) => {
    if (!(path in files)) throw new InputError(`${path}: there is no such file`);
    return sourceFromBytes(path, Buffer.from(files[path]));
  };
  const input = { model: "decay", time: { end: 1000 }, ...keys };
  return { log, sim: new Simulation(await setUp(input, { open }, { ...options, definition: { schema, create } })) };
}

/** Runs, and returns the times at which `onOutput` was called. */
export async function stamps(sim, options = {}) {
  const times = [];
  await sim.run({ ...options, onOutput: ({ time }) => times.push(time) });
  return times;
}
