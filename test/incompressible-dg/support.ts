import { onTestFinished } from "vitest";
import { tensorPoints } from "../../src/dg/interpolator.ts";
import { readGmsh } from "../../src/formats/gmsh/index.ts";
import { coarseMeshOf } from "../../src/formats/gmsh/quadrilaterals.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { adaptedLevels } from "../../src/grids/forest/adapt.ts";
import { Forest } from "../../src/grids/forest/forest.ts";
import { setUp } from "../../src/simulation/setup.ts";
import { Simulation } from "../../src/simulation/simulation.ts";
import { writeMsh } from "../input/msh.ts";

export const axis = (cells, to = 1) => ({ from: 0, to, cells });
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** From 0 to 1. */
export function randomNumbers(seed) {
  let state = 1 + (Math.abs(seed) % 1_000_003);
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return ((state * 16_807) % 2_147_483_647) / 2_147_483_647;
  };
}

/** The unit square or cube as a Gmsh file. Each cell has its axes in a random order and sense; inner nodes may be shaken. */
export function scrambledBox(dimension, side, random, shake = 0) {
  const indices = [...Array(side + 1).keys()];
  const numberOf = (index) => 1 + index.reduceRight((number, at) => number * (side + 1) + at);
  const nodes = tensorPoints(indices, dimension).map((index) => {
    const isInner = index.every((at) => at > 0 && at < side);
    const [x, y, z = 0] = index.map((at) => (at + (isInner ? shake * (random() - 0.5) : 0)) / side);
    return [numberOf(index), x, y, z];
  });
  const elements = tensorPoints(indices.slice(0, -1), dimension).map((origin) => {
    const order = origin
      .map((_, k) => [random(), k])
      .sort()
      .map(([, k]) => k);
    const flips = origin.map(() => Number(random() < 0.5));
    const corners = [0, 1, 3, 2, 4, 5, 7, 6].slice(0, 1 << dimension);
    return corners.map((corner) => numberOf(origin.map((at, k) => at + (((corner >> order[k]) & 1) ^ flips[k]))));
  });
  return writeMsh({ nodes, blocks: [{ dimension, entity: 1, type: dimension === 2 ? 3 : 5, elements }] });
}

export const meshOf = async (bytes, periodic = [], note = () => {}) =>
  coarseMeshOf(await readGmsh(sourceFromBytes("test.msh", bytes)), periodic, note);

/** Refines and coarsens at random. */
export function nextForest(forest, random) {
  const levels = adaptedLevels(forest, { refines: () => random() < 0.15, merges: () => random() < 0.5 });
  return levels ? new Forest(forest.coarse, levels) : forest;
}

export const grownForest = (mesh, random, rounds = 2) =>
  Array.from({ length: rounds }).reduce((forest) => nextForest(forest, random), new Forest(mesh));

/** `mesh` is the bytes of any file that the case opens. */
export async function start(input, { mesh, checkpoint } = {}) {
  const open = async (path) => sourceFromBytes(path, mesh);
  const setup = await setUp({ model: "incompressible-dg", ...input }, { open }, { checkpoint });
  const sim = new Simulation(setup);
  onTestFinished(() => sim.dispose());
  return Object.assign(sim, { model: setup.model });
}

export async function run(...which) {
  const sim = await start(...which);
  await sim.run();
  return sim;
}
