// Writes a run's output times to its NetCDF and VTU files, from the start or from where a checkpoint left off.
import { InputError } from "../errors.ts";
import { encodeHeader } from "../formats/netcdf/encode-header.ts";
import { encodeNetcdf, NetcdfFile } from "../formats/netcdf/file.ts";
import type { Model } from "../models/model.ts";
import { fieldSeries, type Series, sampleSeries } from "../output/datasets.ts";
import { appendRecord, misfit, openSeries, timesOf, updateCase } from "../output/series.ts";
import { vtuEncoder } from "../output/vtu.ts";
import { hashCase } from "../simulation/fingerprint.ts";
import type { Setup } from "../simulation/setup.ts";
import { FileStore } from "./file-store.ts";
import { FIELDS, type OutputFolder, SAMPLE } from "./output-folder.ts";
import { VERSION } from "./package.ts";
import { VtuSeries } from "./vtu-series.ts";

/** The series that a run writes, by file name. */
export type Plan = ReadonlyMap<string, Series>;

/** Throws an `InputError` if the files could not be written, as when a tracer is called `time`. */
export function planOutput({ model, config, notes, fingerprint, samplePoints }: Setup, title: string): Plan {
  const provenance = { title, version: VERSION, config, notes, caseHash: hashCase(fingerprint) };
  const plan = new Map([[FIELDS, fieldSeries(model, provenance)]]);
  if (samplePoints) plan.set(SAMPLE, sampleSeries(model, samplePoints, provenance));
  for (const { dataset } of plan.values()) encodeHeader(dataset, 0);
  return plan;
}

/** The times of the records that precede the checkpoint. Throws if the run cannot go on in that file. */
function timesToKeep(path: string, series: Series | undefined, lastOutput: number): number[] {
  const refuse = (reason: string): never => {
    throw new InputError(`Cannot resume in ${path}: ${reason}. Restore the case, or choose another folder with --out.`);
  };
  return FileStore.reading(path, (store) => {
    const file = openSeries(store);
    const reason = series ? misfit(file, series.dataset) : "the case no longer has output.sample";
    if (reason) refuse(path.endsWith(SAMPLE) && series ? `output.sample does not fit, as ${reason}` : reason);
    const kept = timesOf(file).filter((time) => time <= lastOutput);
    if (kept.length > 0 && kept.at(-1) !== lastOutput) refuse(`it lacks the output at ${lastOutput} s`);
    return kept;
  });
}

export class Recorder {
  readonly #folder: OutputFolder;
  readonly #plan: Plan;
  readonly #kept: number;
  readonly #files: { store: FileStore; file: NetcdfFile; series: Series }[] = [];
  readonly #vtu: VtuSeries | undefined;

  /** Checks that the files in the folder, if any, can be continued after `lastOutput`. It changes nothing. */
  constructor(folder: OutputFolder, plan: Plan, lastOutput: number, model: Model) {
    this.#folder = folder;
    this.#plan = plan;
    const [fields, sample] = [FIELDS, SAMPLE].map((name) =>
      folder.has(name) ? timesToKeep(folder.pathOf(name), plan.get(name), lastOutput) : [],
    );
    if (plan.has(SAMPLE) && sample.length !== fields.length) {
      throw new InputError(
        `Cannot resume in ${folder.path} with output.sample: up to the checkpoint, ${FIELDS} holds ${fields.length} ` +
          `output times and ${SAMPLE} holds ${sample.length}.`,
      );
    }
    this.#kept = fields.length;
    this.#vtu = model.polynomials && new VtuSeries(folder, vtuEncoder(model, model.polynomials), fields);
  }

  /** Makes the files that are missing, and cuts the others back to the checkpoint. */
  open(note: (text: string) => void): void {
    for (const [name, series] of this.#plan) {
      const isNew = !this.#folder.has(name);
      if (isNew) this.#folder.replace(name, encodeNetcdf(series.dataset));
      const store = FileStore.open(this.#folder.pathOf(name));
      const file = NetcdfFile.open(store);
      this.#files.push({ store, file, series });
      if (isNew) continue;
      file.truncate(this.#kept);
      if (!updateCase(file, series.dataset)) note(`The case recorded in ${name} is still the one that it began with.`);
    }
    this.#vtu?.open();
  }

  record(time: number): void {
    this.#folder.confirm();
    for (const { file, series } of this.#files) {
      try {
        appendRecord(file, series, time);
      } catch (error) {
        // On a full disk this makes room for the summary.
        file.truncate(file.records);
        throw error;
      }
    }
    this.#vtu?.record(time);
  }

  /** To be called before a checkpoint is written, which must never be ahead of the records on the disk. */
  sync(): void {
    for (const { store } of this.#files) store.sync();
    this.#vtu?.sync();
  }

  close(): void {
    this.#vtu?.close();
    for (const { store } of this.#files.splice(0)) store.close();
  }
}
