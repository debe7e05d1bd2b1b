import { z } from "zod";
import { commonKeys, count, isMap, oneOf } from "../../case/schema.ts";
import { between } from "../../case/values.ts";
import { coriolisSchema, sphereKeys } from "../../environment/sphere/schema.ts";

const generated = z.strictObject({ level: count(0, 15), optimise: z.boolean().default(true) });
const fromFile = z.strictObject({ mesh: z.string().min(1) });

export const schema = z.strictObject({
  model: z.literal("icosahedral"),
  ...commonKeys,
  grid: oneOf((value) => (isMap(value) && value.mesh !== undefined ? fromFile : generated)),
  ...sphereKeys,
  physics: z.strictObject({ coriolis: coriolisSchema }).prefault({}),
  scheme: z
    .strictObject({
      courant: between(0.01, 1).default(0.6),
      upwind: between(0, 1).default(0.5),
      divergence_damping: between(0, 1).default(0.5),
      tolerance: between(1e-6, 0.1).default(1e-3),
      max_iterations: count(1, 10_000).default(50),
    })
    .prefault({}),
});

/** A case for the `icosahedral` model, as a user writes it. */
export type IcosahedralCase = z.input<typeof schema>;
export type IcosahedralConfig = z.output<typeof schema>;
export type Scheme = IcosahedralConfig["scheme"];
