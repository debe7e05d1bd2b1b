// The pressure drag on the terrain. In 2D it is for a metre of y.
// Under MPI rank 0 sums it alone, a level at a time, so that the order is always the same.
import { CP, GAS_CONSTANT, REFERENCE_PRESSURE } from "../../constants.ts";
import { clearWidths } from "../../environment/regional/flux.ts";
import { weightOf } from "./base-state.ts";
import type { Flow } from "./flow.ts";

/**
 * The force of the air on the ground, N: the pressure perturbation in each cut cell times the area that the ground in
 * it shows to x and y. The mean perturbation on each level is left out, so unequal ends of the terrain add nothing.
 */
export function surfaceDrag({ box, domain, base, geometry, exner, sponges }: Flow): { x: number; y: number } {
  const { x, y, z, ground } = domain;
  const [perturbation, volume] = [0, 1].map(() => new Float32Array(box.nx * box.ny));
  const [clearX, clearY] = [clearWidths(x, sponges.x), clearWidths(y, sponges.y)];
  const drag = { x: 0, y: 0 };
  for (let k = 0; z.faces[k] < ground.summit; k++) {
    box.read(exner, k * volume.length, perturbation);
    box.read(geometry.volume, k * volume.length, volume);
    if (box.part?.ranks.rank) continue;
    const sums = { pressure: 0, area: 0, x: 0, y: 0, facingX: 0, facingY: 0 };
    for (let j = 0; j < box.ny; j++) {
      for (let i = 0; i < box.nx; i++) {
        const at = j * box.nx + i;
        const area = clearX[i] * clearY[j];
        if (area === 0 || volume[at] === 0) continue;
        sums.pressure += perturbation[at] * area;
        sums.area += area;
        if (z.faces[k] >= ground.highest(i, j)) continue;
        const facingX = (ground.openX(i, j, k) - ground.openX(i + 1, j, k)) * y.width(j);
        const facingY = (ground.openY(i, j, k) - ground.openY(i, j + 1, k)) * x.width(i);
        sums.x += perturbation[at] * facingX;
        sums.y += perturbation[at] * facingY;
        sums.facingX += facingX;
        sums.facingY += facingY;
      }
    }
    if (sums.area === 0) continue;
    // p′ = ρ cp θ π′.
    const scale = ((CP * REFERENCE_PRESSURE) / GAS_CONSTANT) * weightOf(base.exner[k]) * z.width(k);
    const mean = sums.pressure / sums.area;
    drag.x += scale * (sums.x - mean * sums.facingX);
    drag.y += scale * (sums.y - mean * sums.facingY);
  }
  return drag;
}
