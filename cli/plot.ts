import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Dimension, parseQuantity } from "../src/case/units.ts";
import { InputError } from "../src/errors.ts";
import type { ByteStore } from "../src/formats/netcdf/store.ts";
import { naming, show, suggest } from "../src/messages.ts";
import { isSphere } from "../src/models/grid.ts";
import type { View } from "../src/models/model.ts";
import { FileStore, replaceFile } from "../src/node/file-store.ts";
import { FIELDS, pictureName } from "../src/node/output-folder.ts";
import { encodePng } from "../src/node/png.ts";
import { openSeries, timesOf } from "../src/output/series.ts";
import { type Snapshot, snapshotOf } from "../src/output/snapshot.ts";
import { coastlinesFor } from "../src/plot/coastlines.ts";
import { type CutOptions, defaultViews, figureOf } from "../src/plot/figure.ts";
import { print, significant } from "./terminal.ts";

interface Options {
  field?: string;
  time?: string;
  y?: string;
  height?: string;
}

function quantity(flag: string, text: string | undefined, dimension: Dimension): number | undefined {
  try {
    return text === undefined ? undefined : parseQuantity(text, dimension);
  } catch (error) {
    throw naming(flag, error);
  }
}

function findRecord(times: number[], time: number | undefined): number {
  if (time === undefined) return times.length - 1;
  const nearest = times.reduce((best, t, i) => (Math.abs(t - time) < Math.abs(times[best] - time) ? i : best), 0);
  if (Math.abs(times[nearest] - time) <= 1e-6 * time) return nearest;
  throw new InputError(
    `--time: there is no output at ${time} s; the nearest is at ${significant(times[nearest], 8)} s`,
  );
}

/** A field that the model has no view of gets the contour lines of its main one. */
function viewOf({ fields, views }: Snapshot, colour: string): View {
  const names = fields.map(({ name }) => name);
  if (!names.includes(colour)) throw new InputError(`--field: there is no ${show(colour)}; ${suggest(colour, names)}`);
  return views.find((view) => view.colour === colour) ?? { colour, contours: views[0]?.contours };
}

function checkCuts({ grid }: Snapshot, { y, height }: CutOptions): void {
  const check = (flag: string, value: number | undefined, limits: () => [number, number]) => {
    if (value === undefined) return;
    if (isSphere(grid)) throw new InputError(`${flag}: this run is on the sphere`);
    if (grid.axes.length < 3) throw new InputError(`${flag}: this run is two-dimensional`);
    const [from, to] = limits();
    if (value < from || value > to) throw new InputError(`${flag}: expected ${from} m to ${to} m, not ${value} m`);
  };
  const ends = (axis: number): [number, number] => [grid.axes[axis].faces[0], grid.axes[axis].faces.at(-1) ?? 0];
  check("--y", y, () => ends(1));
  check("--height", height, () => [0, ends(0)[1] - ends(0)[0]]);
}

export async function plot(folder: string, options: Options): Promise<void> {
  const time = quantity("--time", options.time, "time");
  const cuts = { y: quantity("--y", options.y, "length"), height: quantity("--height", options.height, "length") };
  const path = join(folder, FIELDS);
  if (!existsSync(path)) throw new InputError(`${path}: there is no such file; give the folder that a run wrote to`);

  const read = (store: ByteStore) => {
    const file = openSeries(store);
    if (typeof file.dataset.attributes?.views !== "string") throw new InputError(`${path}: foehn did not write this`);
    if (file.records === 0) throw new InputError(`${path}: it holds no output time yet`);
    return snapshotOf(file, findRecord(timesOf(file), time));
  };
  const coastlines = await coastlinesFor(FileStore.reading(path, read).grid);
  const figures = FileStore.reading(path, (store) => {
    const snapshot = { ...read(store), coastlines };
    checkCuts(snapshot, cuts);
    const views = options.field === undefined ? defaultViews(snapshot) : [viewOf(snapshot, options.field)];
    return views.map((view) => ({ field: view.colour, figure: figureOf(snapshot, view, cuts) }));
  });

  // Pictures of other times and places get names of their own, and leave the run's alone.
  const choices = Object.entries({ t: time, y: cuts.y, h: cuts.height });
  const suffix = choices.map(([letter, value]) => (value === undefined ? "" : `-${letter}${value}`)).join("");
  for (const { field, figure } of figures) {
    const picture = join(folder, pictureName(field, suffix));
    replaceFile(picture, await encodePng(figure));
    print(picture);
  }
}
