import { z } from "zod";
import { axisSchema, commonKeys, count, field, isMap, oneOf, positive } from "../../case/schema.ts";
import { between } from "../../case/values.ts";

const MAX_DEGREE = 8;
const MAX_LEVELS = 12;
/** What one solve in single precision can be trusted to gain. */
export const MIN_TOLERANCE = 1e-4;

const [length, speed, acceleration] = [field("length"), field("speed"), field("number")].map((kind) => kind.optional());

const fromAxes = z.strictObject({
  x: axisSchema,
  y: axisSchema,
  z: axisSchema.optional(),
  map: z.strictObject({ x: length, y: length, z: length }).optional(),
});
const fromFile = z.strictObject({ mesh: z.string().min(1) });

const named = z.enum(["wall", "periodic", "open"]);
const prescribed = z.strictObject({ u: speed, v: speed, w: speed });
const groupName = z.union([z.string(), z.number()]);

const scheme = z.strictObject({
  degree: count(2, MAX_DEGREE).default(3),
  method: z.enum(["tr-bdf2", "bell-colella-glaz", "bdf2"]).default("tr-bdf2"),
  adapt: z
    .strictObject({
      levels: count(1, MAX_LEVELS).default(2),
      tolerance: between(1e-12, 10).default(0.01),
      every: count(1, 1_000_000).default(5),
    })
    .optional(),
  courant: between(0.01, 1000).optional(),
  fixed_point_iterations: count(1, 20).optional(),
  tolerance: between(MIN_TOLERANCE, 0.5).default(0.1),
  max_iterations: count(1, 10_000).default(2000),
});

/** On the way to a steady state the steps need not be accurate, if the method damps what they stir up. */
const DEFAULTS = { transient: { courant: 2, iterations: 2 }, steady: { courant: 12, iterations: 1 } };

export const schema = z
  .strictObject({
    model: z.literal("incompressible-dg"),
    ...commonKeys,
    time: commonKeys.time.extend({ steady: positive("number").optional() }),
    output: commonKeys.output
      .unwrap()
      .extend({ forces: z.array(groupName).min(1).optional() })
      .prefault({}),
    grid: oneOf((value) => (isMap(value) && "mesh" in value ? fromFile : fromAxes)),
    physics: z.strictObject({
      viscosity: positive("diffusivity"),
      force: z.strictObject({ x: acceleration, y: acceleration, z: acceleration }).optional(),
      sound_speed: positive("speed").optional(),
    }),
    initial: prescribed.extend({ p: field("number").optional() }).prefault({}),
    boundaries: z
      .record(
        z.string(),
        oneOf((value) => (isMap(value) ? prescribed : named)),
      )
      .default({}),
    scheme: scheme.prefault({}),
  })
  .transform((config) => {
    const isDamped = config.scheme.method !== "bell-colella-glaz";
    const defaults = DEFAULTS[config.time.steady !== undefined && isDamped ? "steady" : "transient"];
    const { courant = defaults.courant, fixed_point_iterations = defaults.iterations } = config.scheme;
    return { ...config, scheme: { ...config.scheme, courant, fixed_point_iterations } };
  });

/** A case for the `incompressible-dg` model, as a user writes it. */
export type IncompressibleDgCase = z.input<typeof schema>;
export type IncompressibleDgConfig = z.output<typeof schema>;
export type Scheme = IncompressibleDgConfig["scheme"];
