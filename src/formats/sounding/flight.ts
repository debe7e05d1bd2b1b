// The course of a balloon's flight: where it burst, and where it passed the grid's lid.
import { extent } from "../../grids/extent.ts";
import { log } from "../../runtime/math.ts";
import { has, hasAir, LARGEST_DIP, type Level, type Listing, trendOf } from "./level.ts";
import type { SoundingOptions } from "./options.ts";

/** That of air at 205 K, so that a height found with it errs low, m. */
const COLD_SCALE_HEIGHT = 6000;

const heightAbove = (pressure: number, level: Level) => COLD_SCALE_HEIGHT * log(pressure / level.pressure);

/** The levels without the fall after the burst; of a dropsonde, without the climb before its release. */
export function withoutDescent({ origin, levels }: Listing, { note }: SoundingOptions): Level[] {
  const measured = levels.filter((level) => hasAir(level) && !level.fault);
  const [byHeight, byPressure] = (["z", "pressure"] as const).map((name) => measured.filter((l) => has(l, name)));
  const track = byHeight.length >= byPressure.length ? byHeight : byPressure;
  const heights = track.map((level) => (track === byHeight ? level.z : heightAbove(1e5, level)));
  const peak = heights.indexOf(extent(heights)[1]);
  const [rise, fall] = [heights[peak] - heights[0], heights[peak] - heights[heights.length - 1]];
  // A stray height, or a second ascent, also makes a peak, but the levels on one side do not run away from it.
  const isTurn = trendOf(heights.slice(0, peak)) > 0 && trendOf(heights.slice(peak + 1)) < 0;
  if (!(isTurn && rise > LARGEST_DIP && fall > LARGEST_DIP)) return levels;
  const at = levels.indexOf(track[peak]);
  const [leg, kept] = rise > fall / 2 ? ["descent after", levels.slice(0, at + 1)] : ["climb before", levels.slice(at)];
  note(`The ${leg} the highest level of ${origin.name}, on ${origin.counts} ${track[peak].line}, is left out.`);
  return kept;
}

/**
 * The levels that no grid point depends on. One level's own height may be what is wrong with it, so these are the ones
 * that come after two good levels above the lid, and are above it themselves or are followed by one that is.
 */
export function levelsAloft(levels: readonly Level[], aboveGround: boolean, { lid }: SoundingOptions): Set<Level> {
  const aloft = new Set<Level>();
  if (!lid) return aloft;
  const good = levels.filter((level) => !level.fault && hasAir(level));
  const [ground] = extent(good.filter((level) => has(level, "z")).map(({ z }) => z));
  const [, surface] = extent(good.filter((level) => has(level, "pressure")).map(({ pressure }) => pressure));
  const top = lid(ground, aboveGround);
  const heightOf = (level: Level) => (has(level, "z") ? level.z : ground + heightAbove(surface, level));
  const upward = trendOf(good.map(heightOf).filter(Number.isFinite)) < 0 ? levels.toReversed() : levels;
  const isAbove = (level?: Level) => level && (heightOf(level) > top || ground + heightAbove(surface, level) > top);
  let passed = 0;
  for (const [i, level] of upward.entries()) {
    if (passed < 2) {
      if (!level.fault && hasAir(level)) passed = heightOf(level) > top ? passed + 1 : 0;
    } else if (isAbove(level) || isAbove(upward[i + 1]) || Number.isNaN(heightOf(level))) aloft.add(level);
  }
  return aloft;
}
