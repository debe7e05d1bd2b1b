import type { CommonConfig } from "../case/schema.ts";
import { InputError } from "../errors.ts";
import { show } from "../messages.ts";
import type { BarotropicCase } from "./barotropic/index.ts";
import type { CompressibleDgCase } from "./compressible-dg/index.ts";
import type { IcosahedralCase } from "./icosahedral/index.ts";
import type { IncompressibleDgCase } from "./incompressible-dg/index.ts";
import type { ModelDefinition } from "./model.ts";
import type { NonhydrostaticCase } from "./nonhydrostatic/index.ts";
import type { ShallowWaterDgCase } from "./shallow-water-dg/index.ts";
import type { TransportCase } from "./transport/index.ts";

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
  nonhydrostatic: async () => (await import("./nonhydrostatic/index.ts")).nonhydrostatic,
  barotropic: async () => (await import("./barotropic/index.ts")).barotropic,
  icosahedral: async () => (await import("./icosahedral/index.ts")).icosahedral,
  transport: async () => (await import("./transport/index.ts")).transport,
  "shallow-water-dg": async () => (await import("./shallow-water-dg/index.ts")).shallowWaterDg,
  "compressible-dg": async () => (await import("./compressible-dg/index.ts")).compressibleDg,
  "incompressible-dg": async () => (await import("./incompressible-dg/index.ts")).incompressibleDg,
};

export async function loadModel(name: unknown): Promise<ModelDefinition<CommonConfig>> {
  const names = Object.keys(models);
  if (typeof name === "string" && names.includes(name)) return models[name]();
  const problem = name === undefined ? "this key is required" : `there is no model ${show(name)}`;
  throw new InputError(`model: ${problem}; the models are: ${names.join(", ")}`);
}
