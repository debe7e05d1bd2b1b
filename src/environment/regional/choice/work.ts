// What a grid will cost, and the finest spacing that is affordable. Nothing here reads a clock or the machine, nor
// `time`, so a case has the same grid everywhere and however long it runs.
import type { LayerScales } from "./air.ts";

/** The cells times the steps that two cores get through in a minute, at 260 ns each. The default gives it an hour. */
const WORK_BUDGET = 2.3e8;
/** The Courant number of the fastest wind at the automatic step, over rough terrain. */
const COURANT = 2;
/** In calm air the step is set by whatever the case stirs up, which is taken to be this fast, m/s. */
const SLOWEST_WIND = 10;
const SOUND_SPEED = 340;
/** Where the step is long, memory and output limit the default before the work does. */
const MAX_CELLS = 2_000_000;
/** Round spacings, each about 12 % above the last. */
const PREFERRED = [10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 55, 60, 70, 80, 90];

export interface Load {
  readonly spacing: number;
  readonly cells: number;
  /** The maximum ratio of a cell's two horizontal sides; 1 in 2D. */
  readonly aspect: number;
}

/**
 * The cost of a step over its cost on square cells, where a solve takes about 4 iterations and half of the time.
 * Multigrid coarsens long, thin cells badly, the more so the more cells sound crosses in a step. The two bounds on
 * the iterations are fits to counts on chosen grids.
 */
function solverPenalty(aspect: number, acousticCourant: number): number {
  const iterations = Math.max(4, Math.min(0.7 * acousticCourant, 4 * Math.sqrt(aspect)));
  return (1 + iterations / 4) / 2;
}

/** The minutes that an hour of model time takes on two cores. */
export function minutesAnHour({ spacing, cells, aspect }: Load, { fastest }: LayerScales): number {
  const step = (COURANT * spacing) / Math.max(fastest, SLOWEST_WIND);
  return (cells * (3600 / step) * solverPenalty(aspect, (SOUND_SPEED * step) / spacing)) / WORK_BUDGET;
}

/** The finest round spacing from `finest` up that is within the budget, or else the first to reach `coarsest`. */
export function affordableSpacing(
  [finest, coarsest]: readonly [number, number],
  loadAt: (spacing: number) => Load,
  air: LayerScales,
): number {
  for (let power = -4; ; power++) {
    for (const digits of PREFERRED) {
      const spacing = Number(`${digits}e${power}`);
      if (spacing < finest) continue;
      const load = loadAt(spacing);
      if (spacing >= coarsest || (load.cells <= MAX_CELLS && minutesAnHour(load, air) <= 1)) return spacing;
    }
  }
}
