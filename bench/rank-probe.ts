// Loaded into each rank of a run that is being measured. At its exit it writes, to the folder that `FOEHN_PROBE` names,
// the rank's peak resident size and what it sent in its steps.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { NonhydrostaticModel } from "../src/models/nonhydrostatic/model.ts";
import { Mpi } from "../src/node/mpi/index.ts";

const counts = { exchanges: 0, messages: 0, bytes: 0, largest: 0, gathers: 0, gatheredBytes: 0 };
export type Probed = typeof counts & { resident: number; wasm: number };

const { step } = NonhydrostaticModel.prototype;
const { exchange, share } = Mpi.prototype;
let [stepping, wasm] = [false, 0];

NonhydrostaticModel.prototype.step = function (dt, time) {
  stepping = true;
  step.call(this, dt, time);
  [stepping, wasm] = [false, this.memoryBytes];
};

Mpi.prototype.exchange = function (sends, receives) {
  exchange.call(this, sends, receives);
  if (!stepping) return;
  counts.exchanges++;
  for (const { bytes } of sends) {
    counts.messages++;
    counts.bytes += bytes.length;
    counts.largest = Math.max(counts.largest, bytes.length);
  }
};

Mpi.prototype.share = function (all, sizes) {
  share.call(this, all, sizes);
  if (!stepping) return;
  counts.gathers++;
  counts.gatheredBytes += all.length;
};

process.on("exit", () => {
  const probed: Probed = { ...counts, wasm, resident: 1024 * process.resourceUsage().maxRSS };
  writeFileSync(join(process.env.FOEHN_PROBE ?? ".", `${process.pid}.probe`), JSON.stringify(probed));
});
