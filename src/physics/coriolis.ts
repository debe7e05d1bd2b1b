// The Coriolis force on an f-plane. The base state's wind is taken to be in geostrophic balance.
import type { RegionalConfig } from "../environment/regional/schema.ts";
import { Coriolis } from "../generated/nonhydrostatic-physics.ts";
import type { ProcessDefinition } from "./process.ts";

/** The most that f Δt may be. A rotation then gains 0.005 % a step, which the implicit step's damping outweighs. */
const LIMIT = 0.15;

export const coriolis: ProcessDefinition<RegionalConfig> = {
  needs: ({ physics }) => (physics.coriolis === 0 ? undefined : { sources: ["u", "v"] }),

  create({ runtime: { arena, run }, box, base, fields }, { physics: { coriolis: f } }) {
    const [east, north] = [box.offset(1, 0, 0), box.offset(0, 1, 0)];
    const term = (rate: number, other: "u" | "v", first: number, second: number) => {
      const geostrophic = arena.table(box.nz, (k) => base[other][k]);
      return arena.record(Coriolis, { box: box.address, rate, wind: fields[other].value, first, second, geostrophic });
    };
    const terms = new Map([
      ["u", term(f, "v", -east, north)],
      ["v", term(-f, "u", east, -north)],
    ]);
    return {
      tendency({ name }, out) {
        const own = terms.get(name);
        if (own) run.coriolis(box.tiles, own, out);
        return own !== undefined;
      },
      longestStep: () => LIMIT / Math.abs(f),
    };
  },
};
