// One simulation, as its page sees it.
import { version } from "foehn:version";
import { EDGES } from "../../models/model.ts";
import { coastlinesFor } from "../../plot/coastlines.ts";
import { sceneOf } from "../../plot/scene.ts";
import { fieldInfo, type Setup, setUp } from "../../simulation/setup.ts";
import { Simulation } from "../../simulation/simulation.ts";
import { webPlatform } from "../platform.ts";
import type { Calls, CaseRequest, Frame, Outline, Slider, StateSummary } from "../protocol.ts";
import { type FoundCase, findCase } from "./case.ts";
import { Recording } from "./recording.ts";

/** A run of few steps is not drawn out beyond this many milliseconds a step. */
const LONGEST_WAIT = 200;

/** Waits after each step, as long as is needed for model time to pass no faster than `rate` times the clock's. */
function pacer(start: number, rate: number): (simulation: Simulation) => Promise<void> | undefined {
  let [last, due] = [start, performance.now()];
  return ({ time }) => {
    const now = performance.now();
    due = Math.max(due + Math.min((1000 * (time - last)) / rate, LONGEST_WAIT), now);
    last = time;
    return due > now + 4 ? new Promise((resolve) => setTimeout(resolve, due - now)) : undefined;
  };
}

export class Host implements Calls {
  #case!: FoundCase;
  #setup!: Setup;
  #simulation!: Simulation;
  #recording!: Recording;
  #field!: (name: string) => ArrayLike<number>;
  #names: readonly string[] = [];
  #stop = new AbortController();
  #running = Promise.resolve();
  #failure: unknown;

  async read(request: CaseRequest, sliders: readonly string[]): Promise<Slider[]> {
    this.#case = await findCase(request);
    if (sliders.length === 0) return [];
    const { slidersOf } = await import("./sliders.ts");
    return slidersOf(sliders, this.#case.written, this.#case.data);
  }

  async start(threads?: number): Promise<Outline> {
    const { data, open, locate } = this.#case;
    this.#setup = await setUp(data, { ...webPlatform({ threads }), open }, { locate });
    const { model, config } = this.#setup;
    const title = config.title ?? config.model;
    this.#simulation = new Simulation(this.#setup);
    const onMap = model.grid.georeference && (await import("../../output/map.ts")).mapOfGrid(model);
    this.#recording = new Recording(this.#setup, title, onMap);
    const { field, ...scene } = sceneOf(model);
    this.#field = field;
    this.#names = [...model.fields.map(({ name }) => name), ...(model.slice ? [EDGES] : [])];
    return {
      title,
      start: config.time.start,
      end: config.time.end,
      ...scene,
      coastlines: await coastlinesFor(model.grid),
    };
  }

  play(duration: number): Promise<void> {
    this.#stop.abort();
    this.#stop = new AbortController();
    const { signal } = this.#stop;
    const run = () =>
      this.#simulation.run({
        signal,
        onOutput: ({ time }) => this.#recording.record(time),
        onStep: pacer(this.#simulation.time, this.#setup.config.time.end / duration),
      });
    this.#running = this.#running.then(run).catch((error) => {
      this.#failure ??= error;
    });
    return this.#running;
  }

  pause(): Promise<void> {
    this.#stop.abort();
    return this.#running;
  }

  frame(names: readonly string[] = this.#names, shown?: number): Frame {
    if (this.#failure) throw this.#failure;
    const { time, notes } = this.#simulation;
    return {
      time,
      finished: this.#simulation.finished,
      notes: notes.concat(this.#recording.note ?? []),
      fields: new Map(
        time === shown
          ? []
          : names.map((name) => [
              name,
              this.#field(name === EDGES ? name : fieldInfo(this.#setup.model, name, "field").name),
            ]),
      ),
    };
  }

  summary(): StateSummary {
    const simulation = this.#simulation;
    const { time, steps, errors, notes } = simulation;
    const state = { diagnostics: simulation.diagnostics(), errors, state_hash: simulation.stateHash() };
    return {
      model: this.#setup.config.model,
      time,
      steps,
      threads: this.#setup.model.threads,
      ...state,
      notes,
      version,
    };
  }

  netcdf(): Blob {
    if (this.#failure) throw this.#failure;
    return this.#recording.toBlob(this.#simulation.time);
  }
}
