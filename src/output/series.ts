// Adding to a series of output times, and taking one up again.
import { InputError } from "../errors.ts";
import type { Dataset, Variable } from "../formats/netcdf/dataset.ts";
import { NetcdfFile } from "../formats/netcdf/file.ts";
import type { ByteStore } from "../formats/netcdf/store.ts";
import { OUTPUT_FORMAT, type Series } from "./datasets.ts";

/** Opens a `fields.nc` or `sample.nc`, unless a later version of foehn has given it a form that this one lacks. */
export function openSeries(store: ByteStore): NetcdfFile {
  const file = NetcdfFile.open(store);
  const format = Number(file.dataset.attributes?.output_format);
  if (format > OUTPUT_FORMAT) {
    throw new InputError(
      `${store.name} has format ${format}, which is newer than the ${OUTPUT_FORMAT} that this foehn reads. Update foehn.`,
    );
  }
  return file;
}

export function appendRecord(file: NetcdfFile, series: Series, time: number): void {
  file.append((name) => (name === "time" ? [time] : series.values(name, time)));
}

export function timesOf(file: NetcdfFile): number[] {
  return Array.from({ length: file.records }, (_, record) => file.read("time", record)[0]);
}

/** The variables of a dataset, less the grid mapping, and the longitudes and latitudes that go with x and y. */
function withoutMap({ dimensions, variables }: Dataset): readonly Variable[] {
  if (!("x" in dimensions)) return variables;
  const isMap = ({ attributes }: Variable) =>
    attributes?.crs_wkt || /degrees?_(east|north)$/.test(String(attributes?.units));
  const names = variables.filter(isMap).flatMap(({ name, attributes }) => [name, attributes?.bounds]);
  return variables.filter(({ name }) => !names.includes(name));
}

/** Why the records of `dataset` do not belong in `file`, if they do not. */
export function misfit(file: NetcdfFile, dataset: Dataset): string | undefined {
  if (file.dataset.attributes?.case_hash !== dataset.attributes?.case_hash) return "it is from a different case";
  // The map follows from x and y, and the files of earlier versions have none.
  const shape = (whole: Dataset) =>
    JSON.stringify(
      withoutMap(whole).map(({ name, type, dimensions }) => [
        name,
        type,
        dimensions.map((d) => [d, whole.dimensions[d]]),
      ]),
    );
  if (shape(file.dataset) !== shape(dataset)) return "it has other points or fields";
  const moved = withoutMap(dataset).find(
    ({ name, data }) => data && file.read(name).some((v, i) => v !== data[i] && !Number.isNaN(v)),
  );
  return moved && `it has other values of ${moved.name}`;
}

/** Records the case of `dataset` in place of the one that `file` began with. Returns whether there was room. */
export function updateCase(file: NetcdfFile, dataset: Dataset): boolean {
  const byteLength = (text: string) => new TextEncoder().encode(text).length;
  const [before, now] = [file.dataset, dataset].map(({ attributes }) => String(attributes?.case));
  const room = byteLength(before) - byteLength(now.trimEnd());
  // Text of the same length leaves the rest of the header as it was, so even half a write leaves a sound file.
  return room >= 0 && file.replaceAttributes({ ...file.dataset.attributes, case: now.trimEnd() + " ".repeat(room) });
}
