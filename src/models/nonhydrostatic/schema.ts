import { z } from "zod";
import { commonKeys, count, quantity } from "../../case/schema.ts";
import { checkSides, gridSchema, regionalKeys } from "../../environment/regional/schema.ts";

export const schema = z
  .strictObject({
    model: z.literal("nonhydrostatic"),
    ...commonKeys,
    grid: gridSchema,
    ...regionalKeys,
    scheme: z
      .strictObject({
        courant: quantity("number").pipe(z.number().min(0.01).max(10)).default(2),
        interpolation: z.enum(["quintic", "cubic"]).optional(),
        tolerance: quantity("number").pipe(z.number().min(1e-6).max(0.1)).default(1e-3),
        max_iterations: count(1, 10_000).default(100),
      })
      .prefault({}),
  })
  .superRefine(checkSides);

/** A case for the `nonhydrostatic` model, as a user writes it. */
export type NonhydrostaticCase = z.input<typeof schema>;
export type NonhydrostaticConfig = z.output<typeof schema>;
