// The semi-implicit semi-Lagrangian model of Bonaventura (2000). docs/nonhydrostatic.md describes it.
import { noteFit } from "../../environment/regional/fit.ts";
import { noteBalance, noteWalls } from "../../environment/regional/sides.ts";
import type { Exports } from "../../generated/nonhydrostatic.ts";
import { heldSize } from "../../grids/box.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { ModelDefinition, SetupContext } from "../model.ts";
import { buildOnRuntime, threadsFor } from "../resources.ts";
import { createDomain } from "./domain.ts";
import { Flow } from "./flow.ts";
import { fieldSetter, setInitialState } from "./initial.ts";
import { NonhydrostaticModel } from "./model.ts";
import { type NonhydrostaticConfig, schema } from "./schema.ts";
import { createTracers } from "./tracers.ts";

export type { NonhydrostaticCase, NonhydrostaticConfig } from "./schema.ts";

const builds = {
  single: () => import("../../generated/nonhydrostatic.single.ts"),
  shared: () => import("../../generated/nonhydrostatic.shared.ts"),
};

function noteSides({ domain, background, geometry, box }: Flow, note: SetupContext["note"]): void {
  noteBalance(geometry.balance, note);
  for (const axis of box.is3d ? (["x", "y"] as const) : (["x"] as const)) {
    const [mean, profile] = axis === "x" ? [background.meanU, background.u] : [background.meanV, background.v];
    noteWalls(
      domain.sides,
      axis,
      profile.map((value) => value + mean),
      note,
    );
  }
}

export const nonhydrostatic: ModelDefinition<NonhydrostaticConfig> = {
  schema,
  splits: true,
  async create(config, context) {
    const domain = await createDomain(config, context);
    const { nx, ny, nz } = heldSize(domain.size, domain.part);
    return buildOnRuntime(builds, threadsFor(context.threads, nx * ny * nz), async (runtime: Runtime<Exports>) => {
      const flow = new Flow(runtime, domain, config);
      noteSides(flow, context.note);
      await noteFit(domain, flow.sponges, context.note);
      const set = fieldSetter(flow, config, context.open);
      await setInitialState(flow, config, set);
      return new NonhydrostaticModel(flow, await createTracers(flow, config, set), config);
    });
  },
};
