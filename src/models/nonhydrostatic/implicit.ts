// One implicit stage, q − β F(q) = R: see assembly/models/nonhydrostatic/implicit.ts.
import { WideHelmholtz } from "../../generated/core.ts";
import { periodicHalo } from "../../grids/halo.ts";
import type { Block } from "../../runtime/arena.ts";
import type { Outcome } from "../../solvers/conjugate-gradient.ts";
import { HelmholtzSolver } from "../../solvers/helmholtz.ts";
import type { Flow } from "./flow.ts";
import { blowUp, noConvergence } from "./health.ts";
import type { NonhydrostaticConfig } from "./schema.ts";

export class ImplicitStage {
  readonly solver: HelmholtzSolver;
  readonly #flow: Flow;
  readonly #options: NonhydrostaticConfig["scheme"];
  /** The address of the `WideHelmholtz`, and what fills the two points of halo that it reads. */
  readonly #wide: number;
  readonly #wrapWide: (field: Block) => void;

  constructor(flow: Flow, options: NonhydrostaticConfig["scheme"]) {
    const { runtime, box, domain } = flow;
    this.#flow = flow;
    this.#options = options;
    this.#wrapWide = periodicHalo(runtime, box, domain, 2);
    this.solver = new HelmholtzSolver(runtime, box, domain, (x, out) => {
      this.#wrapWide(x);
      runtime.run.addWideTerm(box.tiles, this.#wide, x, 1, out);
      return box.sum();
    });
    const [endsX, endsY] = [domain.x, domain.y].map(({ cells, periodic }) =>
      runtime.arena.table(cells, (n) => Number(!periodic && (n === 0 || n === cells - 1))),
    );
    this.#wide = runtime.arena.record(WideHelmholtz, { matrix: this.solver.matrix.address, endsX, endsY });
  }

  /** `rhs` is the address of the `Variables` that hold R. The ghosts and halos of θ are left to be filled. */
  solve(beta: number, rhs: number, [spare, residual]: readonly [Block, Block]): Outcome {
    const flow = this.#flow;
    const { runtime, box, address, points, wrap } = flow;
    const { run } = runtime;
    const { address: matrix, couplingX, couplingY } = this.solver.matrix;

    run.estimateTheta(box.tiles, address, rhs, beta, spare);
    points.w.fill(spare);
    run.predictWinds(box.tiles, address, rhs, beta, spare, matrix);
    const energy = box.sum();
    wrap(flow.u.value);
    if (flow.v) wrap(flow.v.value);
    run.pressureEquation(box.tiles, address, rhs, beta, matrix, residual);
    this.#wrapWide(couplingX);
    if (couplingY) this.#wrapWide(couplingY);
    run.addWideTerm(box.tiles, this.#wide, flow.exner, -1, residual);

    const { tolerance, max_iterations: mostIterations } = this.#options;
    this.solver.prepare(beta * flow.background.soundSpeed);
    // Multigrid knows only seven points, so it overshoots the shortest waves, as if the air had negative compressibility.
    const outcome = this.solver.solve(spare, residual, { tolerance, energy, mostIterations, leastIterations: 2 });
    const { iterations, converged } = outcome;
    if (!converged) throw iterations < mostIterations ? blowUp(flow) : noConvergence(flow, iterations);

    run.correctWinds(box.tiles, address, rhs, beta, matrix, spare);
    points.pressure.fill(flow.exner);
    run.widenGradient(box.tiles, address, this.#wide);
    points.u.fill(flow.u.value);
    if (flow.v) points.v.fill(flow.v.value);
    run.followGround(box.rows, address, points.surface, beta);
    points.w.fill(flow.w.value);
    return outcome;
  }
}
