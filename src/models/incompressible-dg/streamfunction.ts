// The stream function of a plane flow: the ψ whose (∂ψ/∂y, −∂ψ/∂x) is nearest to the velocity in the mean square.
// That asks nothing of the boundaries, so it serves channels and obstacles as it does cavities.
import { Interpolator } from "../../dg/interpolator.ts";
import { cornerPlace, unwrapped } from "../../grids/forest/coarse.ts";
import { Forest } from "../../grids/forest/forest.ts";
import { Coupling } from "./coupling.ts";
import { Faces } from "./faces.ts";
import type { Fluid } from "./fluid.ts";
import { Helmholtz } from "./helmholtz.ts";
import { LANES, Space } from "./space.ts";

const STOPPING = { tolerance: 1e-5, mostIterations: 60 };

/** The corner of the mesh that lies furthest to the lower left, as a cell and a point of it. */
function lowerLeft(forest: Forest): { cell: number; point: number[] } {
  let [minimum, best] = [Infinity, 0];
  for (let n = 0; n < 4 * forest.coarse.cells; n++) {
    const [x, y] = cornerPlace(forest.coarse, n >> 2, n & 3);
    if (x + y < minimum) [minimum, best] = [x + y, n];
  }
  const point = [best & 1, (best >> 1) & 1];
  return { cell: forest.descend(best >> 2, point), point };
}

/** What it returns gives ψ on the velocity's nodes, zero at the lower left. It lasts as long as the fluid. */
export function streamfunctionSolver(fluid: Fluid): () => Float64Array {
  const { runtime, rule, terms } = fluid.space;
  const { coarse, levels } = fluid.forest;
  const size = rule.points.length;
  // A mean flow makes ψ differ between periodic sides.
  const space =
    coarse.periodicFaces.length > 0
      ? new Space(runtime, new Forest(unwrapped(coarse), levels), size, terms === 1)
      : fluid.space;
  const faces = space === fluid.space ? fluid.faces : new Faces(space);
  const never = () => false;
  const penalty = faces.penalty(size * size);
  const [coupling, helmholtz] = [new Coupling(faces, rule, never, []), new Helmholtz(faces, never, penalty)];
  const gradient = fluid.vectors.create();
  const [psi, source] = Array.from({ length: 2 }, space.doubles().create);
  const origin = lowerLeft(space.forest);
  const basis = new Interpolator(rule.points, 2).moveTo(origin.point);

  return () => {
    const [wind, turned] = [fluid.velocity.values, gradient.values];
    const span = LANES * space.nodes.length;
    for (let start = 0; start < 2 * space.length; start += 2 * span) {
      for (let n = start; n < start + span; n++) {
        turned[n] = -wind[n + span];
        turned[n + span] = wind[n];
      }
    }
    coupling.setWind(gradient);
    coupling.weakDivergence(source);
    helmholtz.solve(psi, source, 0, STOPPING);
    const level = basis.of(psi.values, space.start(origin.cell), LANES);
    const values = psi.values.slice();
    for (let n = 0; n < values.length; n++) values[n] -= level;
    return values;
  };
}
