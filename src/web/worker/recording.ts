// A run's `fields.nc`, kept in memory.
import { version } from "foehn:version";
import { NetcdfFile } from "../../formats/netcdf/file.ts";
import { MemoryStore } from "../../formats/netcdf/store.ts";
import { fieldSeries, type Series } from "../../output/datasets.ts";
import { formatDuration } from "../../output/duration.ts";
import type { MapVariables } from "../../output/map.ts";
import { appendRecord } from "../../output/series.ts";
import { hashCase } from "../../simulation/fingerprint.ts";
import type { Setup } from "../../simulation/setup.ts";

const MAX_MIB = 256;

export class Recording {
  /** Says so once output times are being left out. */
  note?: string;
  readonly #store = new MemoryStore("fields.nc");
  readonly #series: Series;
  readonly #file: NetcdfFile;
  #last = -1;

  constructor({ model, config, notes, fingerprint }: Setup, title: string, onMap?: MapVariables) {
    this.#series = fieldSeries(model, { title, version, config, notes, caseHash: hashCase(fingerprint) }, onMap);
    this.#file = NetcdfFile.create(this.#store, this.#series.dataset);
  }

  record(time: number): void {
    if (this.#store.size() > MAX_MIB * 2 ** 20) {
      this.note ??= `The NetCDF file has passed ${MAX_MIB} MiB, so output times after ${formatDuration(this.#last)} are not kept.`;
      return;
    }
    appendRecord(this.#file, this.#series, time);
    this.#last = time;
  }

  /** The output times so far, and the present `time` if it is not one of them. */
  toBlob(time: number): Blob {
    const { records } = this.#file;
    if (time !== this.#last) appendRecord(this.#file, this.#series, time);
    const blob = new Blob([this.#store.bytes as Uint8Array<ArrayBuffer>], { type: "application/x-netcdf" });
    this.#file.truncate(records);
    return blob;
  }
}
