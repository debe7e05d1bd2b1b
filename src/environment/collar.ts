// The collar that reprojecting or clipping leaves round a raster's heights: nodata, or zeros that are not marked as such.
import type { Pair } from "../formats/projection/crs.ts";
import type { Raster, Window } from "../formats/terrain/relief.ts";
import { confines, metresAt, windowUnder } from "./coverage.ts";
import { boundingRectangle, largestRectangle, overlap, type Rectangle } from "./rectangle.ts";
import { resample } from "./resample.ts";
import { type Site, stencilsOf } from "./stencils.ts";
import type { Extent, Span } from "./terrain.ts";

/** The pixels that are read at once. */
const BAND = 1 << 22;
/** Wider terrain suits no flat grid, and is not read in search of a collar, m. */
const WIDEST = 3e6;
/** Interpolation feels a hole from one pixel away; the rest is for rounding. */
const CLEARANCE = 1.05;
/** Along a line: the probes in each pixel, and the most in all. */
const [PROBES_PER_PIXEL, MOST_PROBES] = [4, 1 << 18];
/** A step from zero is a cliff if it is over this many metres, and this many times the mean step between pixels. */
const [CLIFF_HEIGHT, CLIFF_RATIO] = [10, 10];
/** Zeros are a collar if they meet the heights in this many places or more, and this fraction of them are cliffs. */
const [FEWEST_STEPS, CLIFF_FRACTION] = [8, 0.9];

/** A window in bands of rows; if there would be over `most`, that many spread over it. */
async function* bandsOf(raster: Raster, window: Window, most = Infinity) {
  const tall = Math.ceil(BAND / window.columns);
  const end = window.row + window.rows;
  for (let row = window.row; row < end; row += Math.max(tall, Math.ceil(window.rows / most))) {
    const rows = Math.min(tall, end - row);
    yield { row, rows, values: await raster.read({ ...window, row, rows }) };
  }
}

/** The innermost hole of each run of holes that comes in from a side of the window, along a row or a column. */
async function collarPixels({ raster, heightOf }: Site, window: Window): Promise<Pair[]> {
  const { column, columns } = window;
  const pixels: Pair[] = [];
  const [first, last] = [0, 1].map(() => new Int32Array(columns).fill(-1));
  for await (const { row, rows, values } of bandsOf(raster, window)) {
    for (let j = 0; j < rows; j++) {
      let [left, right] = [-1, -1];
      for (let i = 0; i < columns; i++) {
        if (Number.isNaN(heightOf(values[j * columns + i]))) continue;
        if (left < 0) left = i;
        if (first[i] < 0) first[i] = row + j;
        right = i;
        last[i] = row + j;
      }
      if (left > 0) pixels.push([column + left - 1, row + j]);
      if (right >= 0 && right < columns - 1) pixels.push([column + right + 1, row + j]);
    }
  }
  for (let i = 0; i < columns; i++) {
    if (first[i] > window.row) pixels.push([column + i, first[i] - 1]);
    if (last[i] >= 0 && last[i] < window.row + window.rows - 1) pixels.push([column + i, last[i] + 1]);
  }
  return pixels;
}

async function trimRectangle(site: Site, used: Rectangle, width?: number): Promise<Rectangle | undefined> {
  const { limits, window, edges } = confines(site, width);
  const around = [-CLEARANCE, CLEARANCE];
  const obstacles = (await collarPixels(site, window)).map(([column, row]) =>
    boundingRectangle(around.flatMap((i) => around.map((j) => metresAt(site, column + i, row + j)))),
  );
  return obstacles.some((obstacle) => overlap(obstacle, used))
    ? largestRectangle([...edges, ...obstacles], limits)
    : undefined;
}

/** Where the data end on the way from the centre to `end`, if that lies in a hole. */
async function trimEnd(site: Site, end: number): Promise<number> {
  const { raster, placement, resolution, heightOf } = site;
  const stencil = stencilsOf(site, { x: [Math.min(0, end), Math.max(0, end)] });
  const probe = (columns: number, at: (i: number) => number) =>
    resample(raster, [placement.east, placement.north], {
      columns,
      rows: 1,
      stencil: (i) => stencil(at(i), 0, 0, 0),
      height: heightOf,
    });
  if (!Number.isNaN((await probe(1, () => end))[0])) return end;
  const steps = Math.min(Math.ceil((PROBES_PER_PIXEL * Math.abs(end)) / resolution), MOST_PROBES);
  const clear = (await probe(steps + 1, (i) => (i * end) / (steps || 1))).findIndex(Number.isNaN) - PROBES_PER_PIXEL;
  return clear > 0 ? (clear * end) / steps : end;
}

/** The part of `extent` within a collar of nodata, if there is one in `used`: the extent with the case's own ends. */
export async function withinCollar(
  site: Site,
  extent: Extent,
  used: Extent,
  width?: number,
): Promise<Extent | undefined> {
  if (site.placement.east.wraps || extent.x[1] - extent.x[0] > WIDEST) return undefined;
  if (used.y) return trimRectangle(site, { x: used.x, y: used.y }, width);
  const trim = async (k: 0 | 1) => (used.x[k] === extent.x[k] ? trimEnd(site, extent.x[k]) : extent.x[k]);
  const x: Span = [await trim(0), await trim(1)];
  return x.some((end, k) => end !== extent.x[k]) ? { x } : undefined;
}

/** The median height of the cliff at which zeros meet the other heights, if nearly all do so at one. A coast slopes. */
export async function cliffAtZeros(site: Site, extent: Extent): Promise<number | undefined> {
  const window = windowUnder(site, extent);
  const { columns } = window;
  const shore: number[] = [];
  let [sum, count] = [0, 0];
  for await (const { rows, values } of bandsOf(site.raster, window, 4)) {
    for (let n = 0; n < values.length; n++) values[n] = site.heightOf(values[n]);
    const compare = (n: number, step: number) => {
      const [before, here, after] = [values[n - step], values[n], values[n + step]];
      if (Number.isNaN(before + here + after)) return;
      if (here === 0 && (before === 0) !== (after === 0)) shore.push(Math.abs(before + after));
      if (here === 0 || after === 0) return;
      sum += Math.abs(after - here);
      count++;
    };
    for (let j = 1; j < rows - 1; j++) {
      for (let n = j * columns + 1; n < (j + 1) * columns - 1; n++) {
        compare(n, 1);
        compare(n, columns);
      }
    }
  }
  const steps = Float64Array.from(shore).sort();
  const low = steps[Math.floor((1 - CLIFF_FRACTION) * steps.length)];
  const isCliff = steps.length >= FEWEST_STEPS && low > Math.max(CLIFF_HEIGHT, (CLIFF_RATIO * sum) / count);
  return isCliff ? steps[steps.length >> 1] : undefined;
}
