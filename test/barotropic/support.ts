import { onTestFinished } from "vitest";
import { createSphereEnvironment } from "../../src/environment/sphere/index.ts";
import { initialSurface } from "../../src/models/barotropic/initial.ts";
import { BarotropicModel } from "../../src/models/barotropic/model.ts";
import { schema } from "../../src/models/barotropic/schema.ts";
import { State } from "../../src/models/barotropic/state.ts";
import { createSimulation } from "../../src/node/index.ts";
import { createRuntime } from "../../src/runtime/runtime.ts";

export const RADIUS = 6.37122e6;
export const RT = 287 * 273;
export const SCALE_HEIGHT = RT / 9.80616;
export const DEGREE = Math.PI / 180;

export const grid = (lon, layers = 1, lat = Math.round(lon / 2)) => ({
  lon: { cells: lon },
  lat: { cells: lat },
  layers,
});

/** A simulation that lasts as long as the test. */
export async function start(input) {
  const sim = await createSimulation({ model: "barotropic", time: { end: 1 }, ...input }, { threads: 1 });
  onTestFinished(() => sim.dispose());
  return sim;
}

export async function finish(input) {
  const sim = await start(input);
  await sim.run();
  return sim;
}

/** The state of a case, and its kernels. */
export async function createState(input) {
  const config = schema.parse({ model: "barotropic", time: { end: 1 }, initial: { h: 5500 }, ...input });
  const environment = await createSphereEnvironment(config, { note() {} }, 1);
  const runtime = await createRuntime({ single: () => import("../../src/generated/barotropic.single.ts") });
  const state = new State(runtime, config, environment, initialSurface(config, environment));
  return { state, config, ...runtime, ...state.grid };
}

/** Sets a field with layers to `value(lambda, phi, k)`, all but its halo. */
export function setField({ grid }, field, stagger, value) {
  for (let k = 0; k < grid.layers; k++) {
    const values = grid.layer(field.values, k);
    grid.forEach(stagger, (at, lon, lat) => {
      values[at] = value(lon * DEGREE, lat * DEGREE, k);
    });
  }
}

/** Runs from winds that vary with height, `u(phi, sigma)` and `v(phi, sigma)`, where sigma is p over that at the ground. */
export async function finishSheared(input, winds, steps, dt) {
  const { state, config, layers } = await createState(input);
  for (const { name, wind, stagger } of state.faces) {
    setField(state, wind, stagger, (_, phi, k) => winds[name]?.(phi, (k + 0.5) / layers) ?? 0);
    state.fillVector(wind, stagger);
  }
  const model = new BarotropicModel(state, config);
  for (let n = 0; n < steps; n++) model.step(dt);
  return model;
}

/** A field with layers in the column at row `j` of the first meridian. */
export function column(model, name, j) {
  const [layers, rows, columns] = model.grid.axes.map(({ centres }) => centres.length);
  const values = model.field(name);
  return Array.from({ length: layers }, (_, k) => values[(k * rows + j) * columns]);
}
