// One kernel benchmark, in a worker of the gallery. It answers with the timing, or with what went wrong as text.
import { type Job, measure } from "../kernels/measure.ts";

addEventListener("message", async ({ data }: MessageEvent<Job>) => {
  postMessage(await measure(data).catch((error: Error) => error.message));
});
