// The levels of a sounding as a file lists them.
import type { InputError } from "../../errors.ts";
import type { Origin } from "./sheet.ts";

export const DRY = ["z", "pressure", "temperature", "theta", "u", "v"] as const;
/** `qv` is the mixing ratio. */
export const MOIST = ["qv", "dewpoint", "relativeHumidity"] as const;
type Measured = (typeof DRY)[number] | (typeof MOIST)[number];

/** In SI, with NaN for what is missing. */
export interface Level extends Record<Measured, number> {
  readonly line: number;
  /** What is wrong with its row, if anything. */
  readonly fault?: () => InputError;
}

export interface Listing {
  readonly origin: Origin;
  readonly levels: Level[];
  /** Whether heights count from the sounding's own ground rather than from sea level. */
  readonly aboveGround: boolean;
  /** Whether the format lists its levels in no one order. */
  readonly unsorted?: boolean;
}

/** A balloon bobs and heights are rounded, so a level this far below the one before is merely dropped, m. */
export const LARGEST_DIP = 50;

export const has = (level: Level, ...quantities: Measured[]) => quantities.every((name) => !Number.isNaN(level[name]));

/** Whether a level says anything of the air. Standard levels under the ground do not. */
export const hasAir = (level: Level) => has(level, "temperature") || has(level, "theta") || has(level, "u", "v");

/** The steps up less the steps down. */
export const trendOf = (heights: readonly number[]) =>
  heights.reduce((sum, z, i) => sum + (i > 0 ? Math.sign(z - heights[i - 1]) : 0), 0);
