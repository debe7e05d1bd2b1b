// The named fields, from the polynomials of the present cells.
import { Interpolator } from "../../dg/interpolator.ts";
import { AXES } from "../../grids/forest/cube.ts";
import { type Locator, locator } from "../../grids/forest/locate.ts";
import { hypot } from "../../runtime/math.ts";
import { COMPONENTS, type Domain } from "./domain.ts";
import type { Fluid } from "./fluid.ts";
import { LANES, type Space } from "./space.ts";
import type { Stepper } from "./stepper.ts";
import { streamfunctionSolver } from "./streamfunction.ts";
import { vorticityOf } from "./vorticity.ts";

/** Places in the coarse mesh: the tree of each or -1, and [place][axis] of their coordinates in it. */
export interface Locations {
  readonly trees: Int32Array;
  readonly points: Float64Array;
}

/** A field's value in a cell, at the point that `basis` is on. */
interface Evaluator {
  readonly basis: Interpolator;
  at(cell: number): number;
}

function componentEvaluator(space: Space, values: Float64Array, component = 0, components = 1): Evaluator {
  const basis = new Interpolator(space.rule.points, space.forest.dimension);
  return { basis, at: (cell) => basis.of(values, space.start(cell, component, components), LANES) };
}

export class Fields {
  readonly #stepper: Stepper;
  readonly #domain: Domain;
  readonly #solvers = new WeakMap<Fluid, () => Float64Array>();
  #locate?: Locator;
  /** What has been derived from the velocity at `time`. */
  #derived: { time: number; vorticity?: ReturnType<typeof vorticityOf>; streamfunction?: Float64Array } = { time: -1 };

  constructor(stepper: Stepper, domain: Domain) {
    this.#stepper = stepper;
    this.#domain = domain;
  }

  /** Every combination of the coordinates along each axis, with x running fastest. */
  locate(coordinates: readonly ArrayLike<number>[]): Locations {
    const { mesh, axes } = this.#domain;
    const { dimension } = mesh;
    this.#locate ??= locator(mesh, !!axes);
    const trees = new Int32Array(coordinates.reduce((product, { length }) => product * length, 1));
    const [points, place, point] = [dimension * trees.length, dimension, dimension].map((n) => new Float64Array(n));
    for (let n = 0; n < trees.length; n++) {
      for (let axis = 0, rest = n; axis < dimension; rest = Math.floor(rest / coordinates[axis++].length)) {
        place[axis] = coordinates[axis][rest % coordinates[axis].length];
      }
      trees[n] = this.#locate(place, point);
      points.set(point, dimension * n);
    }
    return { trees, points };
  }

  /** NaN outside the mesh. */
  atLocations(name: string, { trees, points }: Locations): Float64Array {
    const { forest } = this.#stepper.fluid;
    const { basis, at } = this.#evaluator(name);
    const [values, point] = [new Float64Array(trees.length).fill(Number.NaN), new Float64Array(forest.dimension)];
    for (let n = 0; n < trees.length; n++) {
      if (trees[n] < 0) continue;
      for (let axis = 0; axis < point.length; axis++) point[axis] = points[n * point.length + axis];
      const cell = forest.descend(trees[n], point);
      basis.moveTo(point);
      values[n] = at(cell);
    }
    return values;
  }

  /** At the same points of every cell, the points running fastest. */
  inCells(name: string, points: readonly (readonly number[])[]): Float64Array {
    const { cells } = this.#stepper.fluid.forest;
    const { basis, at } = this.#evaluator(name);
    const values = new Float64Array(cells * points.length);
    for (const [n, point] of points.entries()) {
      basis.moveTo(point);
      for (let cell = 0; cell < cells; cell++) values[cell * points.length + n] = at(cell);
    }
    return values;
  }

  /** The same for every cell of the coarse mesh, however it is split. */
  inTrees(name: string, points: readonly (readonly number[])[]): Float64Array {
    const { forest } = this.#stepper.fluid;
    const { cells, dimension } = forest.coarse;
    if (forest.cells === cells) return this.inCells(name, points);
    const trees = new Int32Array(cells * points.length).map((_, n) => n / points.length);
    const flat = points.flat();
    const everywhere = new Float64Array(dimension * trees.length).map((_, n) => flat[n % flat.length]);
    return this.atLocations(name, { trees, points: everywhere });
  }

  /** Half the mean of the velocity's square. */
  kineticEnergy(): number {
    const { space, forest, velocity } = this.#stepper.fluid;
    const [{ values }, span] = [velocity, LANES * space.nodes.length];
    let sum = 0;
    for (let n = 0; n < forest.dimension * space.length; n++) {
      sum += space.mass[Math.floor(n / span / forest.dimension) * span + (n % span)] * values[n] * values[n];
    }
    return sum / 2 / space.volume;
  }

  /** The force of the fluid on some half-faces of the coarse mesh, from the fluxes that the scheme itself uses there. */
  force(forceFaces: ReadonlySet<number>): number[] {
    const { fluid, time } = this.#stepper;
    const { forest, faces, boundaries, momentum, velocity } = fluid;
    boundaries.moveTo(time);
    const [stress, pressure] = [momentum.stresses(velocity), this.#evaluator("p")];
    const total = new Array<number>(forest.dimension).fill(0);
    for (const [boundaryPoint, { halfFace }] of faces.boundaryPoints.entries()) {
      if (!forceFaces.has(forest.coarseHalfFace(halfFace)) || boundaries.isOpen(halfFace)) continue;
      const { cell, point, area } = boundaries.geometry(boundaryPoint);
      pressure.basis.moveTo(point);
      for (let k = 0; k < total.length; k++) total[k] += pressure.at(cell) * area[k] + stress(k, boundaryPoint);
    }
    return total;
  }

  #evaluator(name: string): Evaluator {
    const { fluid, time } = this.#stepper;
    const { space, forest } = fluid;
    const component = (COMPONENTS as readonly string[]).indexOf(name);
    if (component >= 0) return componentEvaluator(space, fluid.velocity.values, component, forest.dimension);
    if (name === "p") return componentEvaluator(fluid.pressureSpace, fluid.pressure.values);
    if (name === "level") return { basis: new Interpolator(Float64Array.of(0), 2), at: (cell) => forest.levels[cell] };
    if (this.#derived.time !== time) this.#derived = { time };
    if (name === "streamfunction") {
      const solve = this.#solvers.get(fluid) ?? streamfunctionSolver(fluid);
      this.#solvers.set(fluid, solve);
      this.#derived.streamfunction ??= solve();
      return componentEvaluator(space, this.#derived.streamfunction);
    }
    this.#derived.vorticity ??= vorticityOf(fluid);
    const { values, components } = this.#derived.vorticity;
    const axis = components === 1 ? 0 : AXES.findIndex((axis) => name === `vorticity_${axis}`);
    if (axis >= 0) return componentEvaluator(space, values, axis, components);
    const { basis } = componentEvaluator(space, values);
    const part = (cell: number, k: number) => basis.of(values, space.start(cell, k, 3), LANES);
    return { basis, at: (cell) => hypot(hypot(part(cell, 0), part(cell, 1)), part(cell, 2)) };
  }
}
