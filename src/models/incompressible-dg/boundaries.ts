// The velocity that the boundaries prescribe, as the ghosts take it.
import { InputError } from "../../errors.ts";
import { pointOn } from "../../grids/forest/cube.ts";
import { rounded } from "../failures.ts";
import type { Domain, Inputs } from "./domain.ts";
import type { Faces } from "./faces.ts";
import type { Doubles } from "./space.ts";

/** A closed domain may gain or lose this part of what passes through it, as quadrature misses a kink in a profile. */
const MAX_IMBALANCE = 0.02;

/** A boundary point at which a velocity is given. */
interface DirichletPoint {
  readonly boundaryPoint: number;
  readonly key: string;
  readonly velocity: Inputs;
  readonly place: Float64Array;
  readonly area: number[];
  /** One over the cell's shortest side. */
  readonly inverseWidth: number;
}

export class Boundaries {
  /** For each component of each boundary point, twice the velocity and nothing. */
  readonly velocity: Doubles;
  /** For `Coupling.setWind`. */
  readonly inflow: Doubles;
  readonly isOpen: (halfFace: number) => boolean;
  readonly isClosed: boolean;
  /** The boundary points whose velocity varies in time. */
  readonly unsteady: readonly DirichletPoint[];
  readonly #faces: Faces;
  readonly #dirichletPoints: DirichletPoint[];
  #time = Number.NaN;
  #courantRate = 0;

  constructor(faces: Faces, domain: Domain) {
    const { space, boundaryPoints } = faces;
    const { runtime, forest, conductance } = space;
    const { dimension } = forest;
    const conditionAt = (halfFace: number) => domain.boundaryAt(forest.coarseHalfFace(halfFace));
    this.#faces = faces;
    this.velocity = runtime.arena.doubles(2 * dimension * boundaryPoints.length);
    this.inflow = runtime.arena.doubles(2 * boundaryPoints.length);
    this.isOpen = (halfFace) => conditionAt(halfFace).velocity === "open";
    this.isClosed = !boundaryPoints.some(({ halfFace }) => this.isOpen(halfFace));
    this.#dirichletPoints = boundaryPoints.flatMap(({ halfFace }, boundaryPoint) => {
      const { key, velocity } = conditionAt(halfFace);
      if (velocity === "open" || !velocity.some(Boolean)) return [];
      const { cell, point, area, volume } = this.geometry(boundaryPoint);
      const inverseWidth = Math.sqrt(
        Math.max(...conductance.subarray(cell * dimension, (cell + 1) * dimension)) / volume,
      );
      return { boundaryPoint, key, velocity, place: forest.place(cell, point).slice(), area, inverseWidth };
    });
    this.unsteady = this.#dirichletPoints.filter(({ velocity }) => velocity.some((input) => input && !input.steady));
  }

  /** A boundary point's cell and point in it, its outward area, and the cell's Jacobian determinant there. */
  geometry(boundaryPoint: number): { cell: number; point: number[]; area: number[]; volume: number } {
    const { space, boundaryPoints, points, weights } = this.#faces;
    const { forest } = space;
    const { dimension } = forest;
    const { halfFace, point: q } = boundaryPoints[boundaryPoint];
    const [cell, face] = [Math.floor(halfFace / (2 * dimension)), halfFace % (2 * dimension)];
    const point = pointOn(face, points[q]);
    const volume = forest.measure(cell, point);
    const row = forest.mapping.areas.subarray((face >> 1) * dimension, ((face >> 1) + 1) * dimension);
    return { cell, point, volume, area: Array.from(row, (value) => (face & 1 ? 1 : -1) * weights[q] * value) };
  }

  /** Sets the data for a time. Returns the Courant number per second of the prescribed velocity. */
  moveTo(time: number): number {
    if (time === this.#time || (this.unsteady.length === 0 && !Number.isNaN(this.#time))) return this.#courantRate;
    const [doubled, inflow] = [this.velocity.values, this.inflow.values];
    const { length } = this.#faces.boundaryPoints;
    let [net, gross, courantRate, mainKey, maximum] = [0, 0, 0, "", 0];
    for (const { boundaryPoint, key, velocity, place, area, inverseWidth } of this.#dirichletPoints) {
      let entering = 0;
      for (let k = 0; k < area.length; k++) {
        const value = velocity[k]?.at(place[0], place[1], place[2], time) ?? 0;
        doubled[2 * (k * length + boundaryPoint)] = 2 * value;
        entering -= value * area[k];
        courantRate = Math.max(courantRate, Math.abs(value) * inverseWidth);
        // A sliding wall counts a little, so that the facets of a turning one do not pass for inflow.
        gross += 0.01 * Math.abs(value) * area.reduce((sum, part) => sum + Math.abs(part), 0);
      }
      inflow[2 * boundaryPoint + 1] = entering;
      net += entering;
      gross += Math.abs(entering);
      if (Math.abs(entering) > maximum) [mainKey, maximum] = [key, Math.abs(entering)];
    }
    if (this.isClosed && Math.abs(net) > MAX_IMBALANCE * gross) {
      const flux = `${rounded(Math.abs(net))} m${this.#faces.space.forest.dimension}/s`;
      throw new InputError(
        `${mainKey}: ${flux} more ${net > 0 ? "enters than leaves" : "leaves than enters"}` +
          `${time > 0 ? ` at t = ${rounded(time)} s` : ""}, and the fluid is incompressible; make a boundary open`,
      );
    }
    [this.#time, this.#courantRate] = [time, courantRate];
    return courantRate;
  }
}
