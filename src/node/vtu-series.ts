// A `.vtu` file for each output time, and `fields.pvd`, which never lists a file that is not whole.
import { InputError } from "../errors.ts";
import { encodeCollection } from "../output/vtu.ts";
import { FileStore } from "./file-store.ts";
import { COLLECTION, FIELDS, frameName, type OutputFolder } from "./output-folder.ts";

/** The list is written afresh each time, so in a long series it waits until it has grown by this part. */
const GROWTH = 1 / 500;

export class VtuSeries {
  readonly #folder: OutputFolder;
  readonly #encode: (time: number) => Iterable<Uint8Array>;
  readonly #times = new Map<string, number>();
  readonly #unsynced: string[] = [];
  #records: number;
  #unlisted = 0;

  /** Goes on after the output times `kept`. It changes nothing. */
  constructor(folder: OutputFolder, encode: (time: number) => Iterable<Uint8Array>, kept: readonly number[]) {
    if (!folder.has(FIELDS) && folder.frames().length > 0) {
      throw new InputError(`Cannot resume in ${folder.path}: its .vtu files go with a ${FIELDS} that is not there.`);
    }
    this.#folder = folder;
    this.#encode = encode;
    this.#records = kept.length;
    // Some may have been cleared away to save space.
    for (const [i, time] of kept.entries()) if (folder.has(frameName(i))) this.#times.set(frameName(i), time);
  }

  /** Cuts the series back to the checkpoint. */
  open(): void {
    this.#list();
    for (const name of this.#folder.frames()) if (!this.#times.has(name)) this.#folder.remove(name);
  }

  record(time: number): void {
    const name = frameName(this.#records);
    this.#folder.replace(name, this.#encode(time));
    this.#records++;
    this.#times.set(name, time);
    this.#unsynced.push(name);
    if (++this.#unlisted > GROWTH * this.#times.size) this.#list();
  }

  /** A checkpoint must never be ahead of the files on the disk. The list need not last, as resuming writes it again. */
  sync(): void {
    if (this.#unlisted > 0) this.#list();
    for (const name of this.#unsynced.splice(0).filter((name) => this.#folder.has(name))) {
      const store = FileStore.open(this.#folder.pathOf(name));
      try {
        store.sync();
      } finally {
        store.close();
      }
    }
  }

  close(): void {
    try {
      if (this.#unlisted > 0) this.#list();
    } catch {
      // Only a run that has failed gets here with files unlisted, and its own error says why.
    }
  }

  #list(): void {
    this.#folder.replace(COLLECTION, encodeCollection(this.#times));
    this.#unlisted = 0;
  }
}
