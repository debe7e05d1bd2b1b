import type { CommonConfig } from "../case/schema.ts";
import { InputError } from "../errors.ts";
import { show } from "../messages.ts";
import type { BarotropicCase } from "../models/barotropic/index.ts";
import type { CompressibleDgCase } from "../models/compressible-dg/index.ts";
import type { IcosahedralCase } from "../models/icosahedral/index.ts";
import type { IncompressibleDgCase } from "../models/incompressible-dg/index.ts";
import type { ModelDefinition } from "../models/model.ts";
import type { NonhydrostaticCase } from "../models/nonhydrostatic/index.ts";
import type { ShallowWaterDgCase } from "../models/shallow-water-dg/index.ts";
import type { TransportCase } from "../models/transport/index.ts";

/** A case file as a typed object. */
export type Case =
  | NonhydrostaticCase
  | BarotropicCase
  | IcosahedralCase
  | TransportCase
  | ShallowWaterDgCase
  | CompressibleDgCase
  | IncompressibleDgCase;

/** Every model, loaded when it is first used. */
export const models: Readonly<Record<string, () => Promise<ModelDefinition<CommonConfig>>>> = {
  nonhydrostatic: async () => (await import("../models/nonhydrostatic/index.ts")).nonhydrostatic,
  barotropic: async () => (await import("../models/barotropic/index.ts")).barotropic,
  icosahedral: async () => (await import("../models/icosahedral/index.ts")).icosahedral,
  transport: async () => (await import("../models/transport/index.ts")).transport,
  "shallow-water-dg": async () => (await import("../models/shallow-water-dg/index.ts")).shallowWaterDg,
  "compressible-dg": async () => (await import("../models/compressible-dg/index.ts")).compressibleDg,
  "incompressible-dg": async () => (await import("../models/incompressible-dg/index.ts")).incompressibleDg,
};

export async function loadModel(name: unknown): Promise<ModelDefinition<CommonConfig>> {
  const names = Object.keys(models);
  if (typeof name === "string" && names.includes(name)) return models[name]();
  const problem = name === undefined ? "this key is required" : `there is no model ${show(name)}`;
  throw new InputError(`model: ${problem}; the models are: ${names.join(", ")}`);
}
